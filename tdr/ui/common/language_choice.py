"""The visitor's language: the browser's, until they choose another."""

from pathlib import Path

import streamlit as st

from tdr.language import LANGUAGES, Language, speak, spoken

_SCRIPT = (Path(__file__).parent / "static" / "language.js").read_text(encoding="utf-8")
_TAGS = {"en": "en", "zh": "zh-CN"}


def speak_visitors_language() -> None:
    """Sets this thread's language. Every run, fragment and dialog starts with it, as each may have a new thread."""
    speak(visitors_language())


def visitors_language() -> Language:
    work = st.session_state.get("workspace")
    if work and work.language:
        return work.language
    return "zh" if (st.context.locale or "").lower().startswith("zh") else "en"


def language_switch() -> None:
    """A button that names the other language. static/language.css puts it in the top bar."""
    other = next(language for language in LANGUAGES if language != spoken())
    with st.container(key="language", width="content", gap=None):
        st.button(
            LANGUAGES[other],
            key="other-language",
            icon=":material/translate:",
            type="tertiary",
            on_click=setattr,
            args=(st.session_state["workspace"], "language", other),
        )
        st.html(f'<script data-lang="{_TAGS[spoken()]}">{_SCRIPT}</script>', unsafe_allow_javascript=True)
