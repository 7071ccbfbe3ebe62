"""JSON, within the limits."""

import json
from typing import Any

from tdr.formats.limits import MOST_CELLS
from tdr.language import phrase
from tdr.model import InputError


def parse_json(text: str) -> Any:
    if sum(map(text.count, ",[{")) > 2 * MOST_CELLS:
        raise InputError(phrase("The JSON file holds too many values. Remove what the plan does not need."))
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(
            phrase(
                "The file is not valid JSON: see line {line}, column {column}.", line=error.lineno, column=error.colno
            )
        ) from None
    except (ValueError, RecursionError):
        raise InputError(
            phrase("The file is not valid JSON: it is nested too deeply, or a number is too long.")
        ) from None
