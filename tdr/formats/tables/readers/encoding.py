"""Turns the bytes of a table, or of any other text file, into text."""

from typing import NamedTuple

from tdr.language import phrase
from tdr.model import InputError

# What chardet may find, and what the review offers, with the names that people know. Were chardet to try the other
# East Asian encodings too, it would take one in five short GBK tables for them.
_USUAL = {"utf-8": "UTF-8", "utf-16": "UTF-16", "gb18030": "GBK", "cp1252": "Windows-1252", "cp1251": "Windows-1251"}
_CANDIDATES = (*_USUAL, "ascii", "utf-8-sig", "utf-16-le", "utf-16-be", "utf-32", "iso8859-1")
ENCODINGS = _USUAL | {"cp1250": "Windows-1250", "big5hkscs": "Big5", "cp932": "Shift JIS", "cp949": "EUC-KR"}
_PADDING = "\0\x1a"  # which old programs put at the end of a file
_FILE, _NOT_TEXT = phrase("file"), phrase("The file is not text in any known encoding. Save it again as UTF-8.")


class Decoded(NamedTuple):
    text: str
    encoding: str  # as people know it
    warning: str | None  # that the encoding is a guess


def decode(data: bytes, encoding: str | None = None, kind: str = _FILE, not_text: str = _NOT_TEXT) -> Decoded:
    """Decodes with `encoding`, or else with the one that chardet detects.

    Messages call the file by its `kind`, and `not_text` is the one for a binary file.
    """
    codec = encoding or _detect(data.rstrip(b"\x1a"))  # DOS's end-of-file mark would make a short file look binary
    if codec is None:
        raise InputError(not_text)
    name = ENCODINGS.get(codec.removesuffix("-sig"), codec.upper())
    try:
        text = data.decode(codec).replace("\ufeff", "").rstrip(_PADDING)  # joined files have marks in the middle too
    except UnicodeError:
        text = None
    if text is None or (encoding and "\0" in text):
        raise InputError(
            phrase(
                "The {kind} is not {encoding} text, or is damaged. Choose another encoding, or save it again as UTF-8.",
                kind=kind,
                encoding=name,
            )
        )
    warning = phrase(
        "The text was read as {encoding}. If names look wrong, save the file again as UTF-8.", encoding=name
    )
    return Decoded(text, name, None if encoding or text.isascii() or name.startswith("UTF") else warning)


def check_encoding(name: str) -> None:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        raise InputError(
            phrase('The encoding "{name}" is unknown. Give one such as utf-8, gbk, big5 or windows-1252.', name=name)
        ) from None


def _detect(data: bytes) -> str | None:
    import chardet  # slow to import, and a workbook does not need it

    # ISO 8859-1 decodes any bytes, so a file that fits nothing else still reaches the review, to be corrected there.
    return chardet.detect(
        data, max_bytes=len(data) + 1, include_encodings=_CANDIDATES, no_match_encoding="iso8859-1", compat_names=False
    )["encoding"]
