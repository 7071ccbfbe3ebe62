"""How much input is accepted. docs/files.md states these."""

from tdr.model import InputError

MB = 2**20
MOST_BYTES = 20 * MB
MOST_SETTINGS_BYTES = 20 * 2**10
MOST_UNPACKED_BYTES = 50 * MB
MOST_CUSTOMERS = 10_000
MOST_ROWS = 12_000  # filled ones: the customers, and room for sites, titles and totals
MOST_WORKBOOK_ROWS = 30_000  # filled ones, in all the sheets of an xlsx file
MOST_COLUMNS = 500
MOST_CELLS = 1_000_000


def check_size(data: bytes) -> None:
    if len(data) > MOST_BYTES:
        raise InputError(f"The file is larger than {MOST_BYTES // MB} MB. Remove what the plan does not need.")


def too_many_rows() -> InputError:
    return InputError(f"The table has too many rows: tdr plans at most {MOST_CUSTOMERS:,} customers. Split it.")


def too_many_cells() -> InputError:
    return InputError(
        f"The file spans more than {MOST_CELLS:,} cells, empty ones included. "
        f"Copy only the customers, at most {MOST_CUSTOMERS:,}, to a new file."
    )
