"""Text from bytes whose encoding nobody states.

Statistical detection fails on a table with two or three names in it, so the usual encodings are told apart by rule.
"""

import codecs
import re

from tdr.language import phrase
from tdr.model import InputError

SAMPLE_BYTES = 200_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_HANZI = r"[\u3400-\uf8ff]"  # unlike full-width brackets and accents, which are at home among Latin letters
_ALPHABETS = tuple(f"cp{page}" for page in range(1250, 1259))


def decode(data: bytes) -> tuple[str, str | None]:
    """The text, and the encoding's name if that was a guess."""
    certain = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    if certain:
        if (text := _decoded(data, certain)) is None:
            raise InputError(
                phrase("The file begins as {encoding} text, but is damaged. Save it again.", encoding=certain.upper())
            )
        return _trimmed(text), None
    sample = data[:SAMPLE_BYTES]
    if (text := _decoded(data, "utf-8")) is not None and not _is_gbk_by_chance(text[:SAMPLE_BYTES], sample):
        return _trimmed(text), None
    chinese = _decoded(data, "gb18030")
    if chinese is not None and _reads_as_chinese(chinese[:SAMPLE_BYTES]):
        return _trimmed(chinese), "GBK"
    if not re.search(rb"[\x80-\xff]{4}", sample) and (text := _decoded(data, "cp1252")) is not None:
        return _trimmed(text), "Windows-1252"
    from charset_normalizer import from_bytes

    match = from_bytes(sample).best()
    for encoding in (*([match.encoding] if match else []), "gb18030", "cp1252"):
        if (text := _decoded(data, encoding)) is not None:
            return _trimmed(text), encoding
    raise InputError(phrase("The file is not text in any known encoding. Save it again as UTF-8."))


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeError:
        return None


def _trimmed(text: str) -> str:
    """Without byte-order marks, which joined files have in the middle too, and without end-of-file padding."""
    return text.replace("\ufeff", "").rstrip("\0\x1a")


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:2000].rstrip(b"\0")
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) / 10, 4 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_gbk_by_chance(text: str, data: bytes) -> bool:
    """A few Chinese words in GBK are valid UTF-8 too: 学校 then reads as "ѧУ", letters that share no alphabet."""
    if text.isascii() or max(text) > "\u07ff" or _decoded(data, "gb2312") is None:
        return False
    words = set(re.findall(r"(?<![A-Za-z\x80-\u07ff])[\x80-\u07ff]{2,}(?![A-Za-z\x80-\u07ff])", text))
    strange = sum(all(word.encode(page, "ignore").decode(page) != word for page in _ALPHABETS) for word in words)
    return strange > len(words) / 2


def _reads_as_chinese(text: str) -> bool:
    """Western accents read as GBK give rare characters, or lone ones inside Latin words."""
    foreign = re.sub(r"[\0-\x7f]+", "", text)
    common = len(foreign.encode("gb2312", "ignore")) // 2
    inside_words = len(re.findall(f"[A-Za-z]{_HANZI}(?=[a-z])|[a-z]{{2}}{_HANZI}(?!{_HANZI})", text))
    return common - inside_words >= len(foreign) / 2
