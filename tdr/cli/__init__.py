"""The `tdr` command."""

import errno
import sys

from tdr.cli.commands import app
from tdr.cli.streams import checked_output, harmless_warnings
from tdr.model import InputError

BAD_INPUT = 2
NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def main() -> None:
    with harmless_warnings():
        try:
            with checked_output():
                app(prog_name="tdr")
        except InputError as error:
            for fault in error.faults:
                print(f"Error: {fault}", file=sys.stderr)
            sys.exit(BAD_INPUT)
        except OSError as error:  # libraries write scratch files of their own
            if error.errno not in NO_ROOM:
                raise
            print(f"Error: Cannot write a temporary file: {error.strerror}. Free some space.", file=sys.stderr)
            sys.exit(BAD_INPUT)
