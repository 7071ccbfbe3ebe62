"""The gettext catalogues. They are compiled in memory, so that there is no build step to forget."""

import io
from functools import cache
from gettext import GNUTranslations, NullTranslations
from pathlib import Path

CATALOGUES = {"zh": Path(__file__).parent / "zh_CN"}


@cache
def translations(language: str) -> NullTranslations:
    if language not in CATALOGUES:
        return NullTranslations()
    from babel.messages import mofile, pofile  # English needs neither

    compiled = io.BytesIO()
    parts = sorted(CATALOGUES[language].glob("*.po"), key=lambda path: path.name != "tdr.po")  # it has the header
    mofile.write_mo(compiled, pofile.read_po(io.BytesIO(b"\n".join(path.read_bytes() for path in parts))))
    return GNUTranslations(io.BytesIO(compiled.getvalue()))
