"""The gettext catalogues. They are compiled in memory, so that there is no build step to forget."""

import io
from functools import cache
from gettext import GNUTranslations, NullTranslations
from pathlib import Path

FOLDERS = {"zh": Path(__file__).parent / "zh_CN"}


@cache
def translations(language: str) -> NullTranslations:
    found = NullTranslations()
    if language in FOLDERS:
        from babel.messages import mofile, pofile  # English needs neither

        for path in sorted(FOLDERS[language].glob("*.po")):
            compiled = io.BytesIO()
            mofile.write_mo(compiled, pofile.read_po(io.BytesIO(path.read_bytes())))
            found.add_fallback(GNUTranslations(io.BytesIO(compiled.getvalue())))
    return found
