"""Several tabs on one workspace. Each knows the revision that it shows, and so whether it is stale.

The tabs of one browser tell each other to catch up. A change from a stale one is refused aloud, unless it names what
it changes and so can be merged.
"""

from pathlib import Path

import streamlit as st

from tdr.language import phrase, say, tr
from tdr.ui.common import dialogs
from tdr.ui.common.streamlit_internals import tab_id
from tdr.workspace.workspace import Workspace

REFUSED = phrase(
    "Your last step was not taken: the work had changed meanwhile, in another tab or by a replan. "
    "This page now shows it as it is. Take the step again if you still want it."
)
REPLACED = phrase("Other work was opened in another tab, and this tab shows it too. Undo brings back what was here.")
_SHOWN, _DRAWING, _NEWS = "shown-revision", "drawing-revision", "tab-news"
_SCRIPT = (Path(__file__).parent / "static" / "tabs.js").read_text(encoding="utf-8")


def begin_drawing(work: Workspace) -> None:
    state = st.session_state
    work.before_change = _check
    if state.setdefault(_SHOWN, work.revision) != work.revision:
        if dialogs.is_open():  # it asks about the work as it was
            dialogs.close()
            state[_NEWS] = REFUSED
        elif state[_SHOWN] < work.replaced_at and not state.get(_NEWS):
            state[_NEWS] = REPLACED
    state[_DRAWING] = work.revision


def _check(work: Workspace, merges: bool) -> None:
    if tab_id() is None:
        return
    state = st.session_state
    if state.get(_SHOWN) == work.revision:
        state[_SHOWN] = state[_DRAWING] = work.revision + 1
        state[_NEWS] = None
    elif not merges:
        state[_NEWS] = REFUSED
        st.rerun()


def show_news() -> None:
    if news := st.session_state.get(_NEWS):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="tab-news"):
            st.warning(say(news), icon=":material/tab:")
            st.button(tr("Dismiss"), key="dismiss-tab-news", on_click=st.session_state.pop, args=(_NEWS, None))


def end_drawing(work: Workspace, token: str) -> None:
    """Notes the revision that this tab now shows, and tells the others. Only a page drawn to its end counts."""
    state = st.session_state
    if state[_DRAWING] != work.revision:  # it changed under the page
        st.rerun()
    state[_SHOWN] = work.revision
    with st.container(key="tab-sync"):
        st.button("↻", key="catch-up")
        tag = f'<script data-token="{token}" data-revision="{work.revision}">{_SCRIPT}</script>'
        st.html(tag, unsafe_allow_javascript=True)
