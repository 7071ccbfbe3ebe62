"""Settings as TOML, as JSON, and as `key=value` on the command line."""

import math
import tomllib
from collections.abc import Iterable, Mapping
from typing import Any

import tomli_w

from tdr.formats.limits import MOST_SETTINGS_BYTES
from tdr.formats.tables.readers.encoding import decode
from tdr.language import phrase
from tdr.model import InputError, Settings

VERSION = 1


def read_changes(data: bytes) -> dict[str, Any]:
    """Returns the values that a settings file gives, by dotted key. `Settings.changed` checks them."""
    if len(data) > MOST_SETTINGS_BYTES:
        raise InputError(
            phrase("The settings file is larger than {kb} kB. Is it the right file?", kb=MOST_SETTINGS_BYTES // 1024)
        )
    try:
        document = tomllib.loads("\n".join(decode(data)[0].splitlines()))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            phrase('The settings file is not valid TOML: {error}. Write lines like start = "08:00".', error=str(error))
        ) from None
    except InputError:
        raise
    except ValueError:
        raise InputError(phrase("The settings file is not valid TOML: a number is too long.")) from None
    version = document.pop("version", VERSION)
    if type(version) is int and version > VERSION:
        newer = phrase(
            "The settings file comes from a newer tdr: this one reads version {known}. Update tdr.", known=VERSION
        )
        raise InputError(newer)
    if version != VERSION:
        raise InputError(phrase("The settings file has an impossible version. Write version = {known}.", known=VERSION))
    changes: dict[str, Any] = {}
    for name, section in document.items():
        changes |= (
            {f"{name}.{key}": value for key, value in section.items()} if isinstance(section, dict) else {name: section}
        )
    return changes


def parse_assignments(assignments: Iterable[str]) -> dict[str, Any]:
    """Reads texts such as "drone.count=4". A value is read as TOML, and as plain text if it is none."""
    changes = {}
    for assignment in assignments:
        key, equals, text = (part.strip() for part in assignment.partition("="))
        if not equals:
            raise InputError(phrase('"{text}" gives no value. Write it like drone.count=4.', text=assignment))
        try:
            value = tomllib.loads(f"value = {text}")["value"]
        except (ValueError, RecursionError):
            value = text
        changes[key] = value if isinstance(value, int | float | str) else text
    return changes


def settings_entry(settings: Settings) -> dict[str, Any]:
    """Returns the settings by dotted key for JSON, which has no infinity and gets "inf" instead."""
    return {key: "inf" if value == math.inf else value for key, value in settings.flat().items()}


def settings_of(entry: Mapping[str, Any]) -> Settings:
    texts = {key for key, value in Settings().flat().items() if isinstance(value, str)}
    return Settings().changed(
        {key: math.inf if value == "inf" and key not in texts else value for key, value in entry.items()}
    )


def settings_toml(settings: Settings) -> str:
    return tomli_w.dumps({"version": VERSION, **settings.model_dump(exclude_none=True)})
