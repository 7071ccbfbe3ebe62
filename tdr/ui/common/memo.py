"""What a page has worked out from immutable values, kept until they change."""

from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from tdr.language import spoken

Value = TypeVar("Value")


def remembered(name: str, make: Callable[..., Value], *sources: Any) -> Value:
    """Caches `make(*sources)` for this tab and language. Sources are compared by identity, which is quick."""
    memos = st.session_state.setdefault("memos", {})
    language, known, value = memos.get(name, (None, (), None))
    if language != spoken() or [*map(id, known)] != [*map(id, sources)]:
        value = make(*sources)
        memos[name] = spoken(), sources, value
    return value
