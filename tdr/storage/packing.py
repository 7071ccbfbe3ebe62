"""A JSON document as the database holds it. zlib's checksum finds damage inside a value, which SQLite would not."""

import json
import zlib
from typing import Any

from tdr.formats.documents.scenario_file import DAMAGED, json_bytes
from tdr.model import InputError


def packed(document: dict[str, Any]) -> bytes:
    return zlib.compress(json_bytes(document), level=1)


def unpacked(data: bytes) -> dict[str, Any]:
    try:
        return json.loads(zlib.decompress(data))
    except (zlib.error, ValueError, TypeError):
        raise InputError(DAMAGED) from None
