"""Workbooks: xlsx, xls and ods."""

import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path

from tdr.files.limits import MB, MOST_CELLS, MOST_UNPACKED_BYTES, too_many_cells
from tdr.files.readers.sheet import Sheet, numeral
from tdr.model import InputError

MOST_MEMORY_BYTES = 350 * MB
PATIENCE_S = 20
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAMAGED = "The workbook cannot be opened: it is damaged, has a password, or is no workbook. Save it again as xlsx."


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def read_workbook(data: bytes) -> list[Sheet]:
    """In a process of its own: calamine aborts its process over one stray cell in a sheet's far corner."""
    if data.startswith(_ZIP):
        _check_unpacked_size(data)
    script = Path(__file__).with_name("workbook_process.py")
    command = [sys.executable, "-P", str(script), str(MOST_CELLS), str(MOST_MEMORY_BYTES)]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=PATIENCE_S, check=False)
    except subprocess.TimeoutExpired:
        raise InputError("The workbook takes too long to open. Copy only the customers to a new file.") from None
    if b"memory allocation" in done.stderr or b"MemoryError" in done.stderr:
        raise too_many_cells()
    if b"ModuleNotFoundError" in done.stderr:
        raise InputError("Reading a workbook needs the package python-calamine. Install tdr's requirements again.")
    if done.returncode:
        raise InputError(_DAMAGED)
    return [
        Sheet(
            {number: [cell if isinstance(cell, str) else numeral(cell) for cell in row] for number, row in rows}, name
        )
        for name, rows in json.loads(done.stdout)
    ]


def _check_unpacked_size(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked_bytes = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        raise InputError(_DAMAGED) from None
    if unpacked_bytes > MOST_UNPACKED_BYTES:
        raise InputError(
            f"The workbook unpacks to more than {MOST_UNPACKED_BYTES // MB} MB. Copy only the customers to a new file."
        )
