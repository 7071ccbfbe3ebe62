"""The files that ship with the app."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries app.py, pages/ and sample_data/ inside the package. A checkout has them beside it.
APP_FOLDER = _PACKAGE / "_app" if (_PACKAGE / "_app").is_dir() else _PACKAGE.parent
SAMPLE_FOLDER = APP_FOLDER / "sample_data"
