"""The `tdr` command."""

import sys

from tdr.cli.commands import app
from tdr.cli.streams import checked_output, harmless_warnings
from tdr.model import InputError

BAD_INPUT = 2


def main() -> None:
    with harmless_warnings():
        try:
            with checked_output():
                app(prog_name="tdr")
        except InputError as error:
            for fault in error.faults:
                print(f"Error: {fault}", file=sys.stderr)
            sys.exit(BAD_INPUT)
