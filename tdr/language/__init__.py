"""English and Chinese. docs/languages.md says how to add a message."""

from tdr.language.phrases import (
    LANGUAGES,
    Language,
    Phrase,
    joined,
    listed,
    phrase,
    phrase_in,
    plural,
    say,
    sentences,
    speak,
    speaking,
    spoken,
    tr,
)

__all__ = [
    "LANGUAGES",
    "Language",
    "Phrase",
    "joined",
    "listed",
    "phrase",
    "phrase_in",
    "plural",
    "say",
    "sentences",
    "speak",
    "speaking",
    "spoken",
    "tr",
]
