"""The visitor's language: the browser's, until they choose another."""

import streamlit as st

from tdr.language import Language, speak


def speak_visitors_language() -> None:
    """Call at the start of every run, and of every fragment and dialog: those may run on a new thread."""
    speak(visitors_language())


def visitors_language() -> Language:
    work = st.session_state.get("workspace")
    if work and work.language:
        return work.language
    return "zh" if (st.context.locale or "").lower().startswith("zh") else "en"
