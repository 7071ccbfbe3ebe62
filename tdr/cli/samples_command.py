"""`tdr samples`, so that the docs' examples work where there is no checkout."""

from pathlib import Path

from tdr.formats.samples import SAMPLE_FOLDER
from tdr.formats.source import write_bytes
from tdr.model import InputError


def run_samples() -> None:
    """Copy the sample files into ./sample_data. Files that are already there are kept."""
    folder = Path(SAMPLE_FOLDER.name)
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(f'Cannot make the folder "{folder}": {error.strerror}. Run this in another folder.') from None
    for sample in sorted(path for path in SAMPLE_FOLDER.iterdir() if path.is_file()):
        copy = folder / sample.name
        if copy.exists():
            print(f"Kept {copy}")
        else:
            write_bytes(copy, sample.read_bytes())
            print(f"Wrote {copy}")
