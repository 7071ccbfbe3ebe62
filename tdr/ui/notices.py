"""Messages that may quote a user's text. `st.error` and its kin read Markdown, so that text goes through `st.text`."""

from collections.abc import Iterable
from typing import Literal

import streamlit as st

from tdr.evaluate import Result
from tdr.model import Fault

MOST_LINES = 100


def notice(level: Literal["error", "warning", "info"], key: str, heading: str, lines: Iterable[object]) -> None:
    """Shows nothing if there are no lines. The heading must be our own words."""
    texts = [without_flags(line) if isinstance(line, Fault) else str(line) for line in lines]
    if not texts:
        return
    if len(texts) > MOST_LINES:
        texts[MOST_LINES:] = [f"And {len(texts) - MOST_LINES:,} more."]
    ink = {"error": ":red[:material/error:]", "warning": ":orange[:material/warning:]", "info": ":material/info:"}
    with st.container(key=f"notice-{level}-{key}", gap="xsmall"):
        st.markdown(f"{ink[level]} **{heading}**")
        st.text("\n".join(f"• {text}" for text in texts) if len(texts) > 1 else texts[0])


def without_flags(fault: Fault) -> str:
    """On a page, fields take the place of the flags that a command would name."""
    return str(Fault(fault.message, fault.row, fault.column))


def show_flaws(result: Result) -> None:
    broken = (rule.message for rule in result.broken)
    notice("error", "broken", "This plan breaks rules, so do not use it as it is", broken)
    unserved = (f"{name}: {reason}" for name, reason in result.plan.unserved.items())
    notice("warning", "unserved", "This plan leaves customers unserved", unserved)
