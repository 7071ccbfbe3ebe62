"""`tdr app`. Its flags become the variables that `streamlit run app.py` takes too."""

import os
import runpy
import sys
from typing import Annotated

import typer

from tdr.cli.options import Osrm
from tdr.formats.samples import APP_FOLDER
from tdr.travel.roads.osrm import URL_VARIABLE, configured


def run_app(
    port: Annotated[int | None, typer.Option(min=1, max=65535, help="Default: the first free one from 8501.")] = None,
    osrm: Osrm = None,
    user_header: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", envvar="TDR_USER_HEADER", help="Serve a team: a proxy names visitors in this header."
        ),
    ] = None,
    longest_search: Annotated[
        int | None, typer.Option(metavar="S", min=1, help="The limit on a search. Default: 120 s for a team.")
    ] = None,
) -> None:
    """Start the web app on this computer."""
    given = {URL_VARIABLE: osrm, "TDR_USER_HEADER": user_header, "TDR_LONGEST_SEARCH_S": longest_search}
    os.environ.update({name: str(value) for name, value in given.items() if value is not None})
    configured()  # refuses an impossible address now, and not on a visitor's page
    sys.argv = ["streamlit", "run", str(APP_FOLDER / "app.py"), *(["--server.port", str(port)] if port else [])]
    if user_header:  # the proxy has the host's name. After "=", Windows does not expand the star
        sys.argv += ["--server.allowedHosts=*", "--server.headless=true"]
    runpy.run_module("streamlit", run_name="__main__")
