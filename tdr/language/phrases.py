"""Messages that can be said in either language.

A search makes its messages on a thread of its own, long before anyone reads them, and the reader may switch language
meanwhile. So a message is English text that remembers how it was made, and is translated where it is shown.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any, Literal

from tdr.language.catalogue import translations

Language = Literal["en", "zh"]
LANGUAGES: Mapping[Language, str] = {"en": "English", "zh": "中文"}

_SPOKEN: ContextVar[Language] = ContextVar("language", default="en")


class Phrase(str):
    """Any string operation on it gives plain English: build on it with `phrase` or `joined` instead."""

    __slots__ = ("said_in",)
    said_in: Callable[[Language], str]

    @classmethod
    def made_by(cls, said_in: Callable[[Language], str]) -> "Phrase":
        made = cls(said_in("en"))
        made.said_in = said_in
        return made

    @classmethod
    def stored(cls, english: str, translated: Mapping[str, str]) -> "Phrase":
        """From a file, which holds its finished wording in each language."""
        return cls.made_by(partial(_looked_up, english, dict(translated)))


def spoken() -> Language:
    return _SPOKEN.get()


def speak(language: Language) -> None:
    """For the rest of this thread's work."""
    _SPOKEN.set(language)


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    token = _SPOKEN.set(language)
    try:
        yield
    finally:
        _SPOKEN.reset(token)


def say(words: str) -> str:
    """A phrase in the spoken language. Other text, such as a customer's name, stays as it is."""
    return words.said_in(spoken()) if isinstance(words, Phrase) else words


def phrase(template: str, /, **values: Any) -> Phrase:
    """The template is a literal with `str.format` fields. Values that are phrases are translated along with it."""
    return Phrase.made_by(partial(_single, template, values))


def tr(template: str, /, **values: Any) -> str:
    """A phrase that is said at once."""
    return _single(template, values, spoken())


def phrase_in(context: str, template: str, /, **values: Any) -> Phrase:
    """For an English word with two meanings, such as "Stop"."""
    return Phrase.made_by(partial(_in_context, context, template, values))


def plural(one: str, many: str, count: int, /, **values: Any) -> Phrase:
    """The templates get the number as `count`."""
    return Phrase.made_by(partial(_counted, one, many, values | {"count": count}))


def joined(parts: Iterable[str], english: str, chinese: str) -> Phrase:
    """With a separator for each language. Empty parts are left out."""
    return Phrase.made_by(partial(_joined, tuple(filter(None, parts)), {"en": english, "zh": chinese}))


def listed(parts: Iterable[str]) -> Phrase:
    return joined(parts, ", ", "、")


def sentences(parts: Iterable[str]) -> Phrase:
    return joined(parts, " ", "")


def _in(language: Language, value: Any) -> Any:
    return value.said_in(language) if isinstance(value, Phrase) else value


def _filled(template: str, values: Mapping[str, Any], language: Language) -> str:
    return template.format(**{name: _in(language, value) for name, value in values.items()})


def _single(template: str, values: Mapping[str, Any], language: Language) -> str:
    return _filled(translations(language).gettext(template), values, language)


def _in_context(context: str, template: str, values: Mapping[str, Any], language: Language) -> str:
    return _filled(translations(language).pgettext(context, template), values, language)


def _counted(one: str, many: str, values: Mapping[str, Any], language: Language) -> str:
    return _filled(translations(language).ngettext(one, many, values["count"]), values, language)


def _joined(parts: tuple[str, ...], separators: Mapping[Language, str], language: Language) -> str:
    return separators[language].join(_in(language, part) for part in parts)


def _looked_up(english: str, translated: Mapping[str, str], language: Language) -> str:
    return english if language == "en" else translated.get(language, english)
