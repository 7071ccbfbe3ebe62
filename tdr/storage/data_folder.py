"""Where the app keeps what it stores."""

import os
from pathlib import Path

from platformdirs import user_data_dir


def data_folder() -> Path:
    return Path(os.environ.get("TDR_DATA_DIR") or user_data_dir("tdr", appauthor=False)).expanduser()
