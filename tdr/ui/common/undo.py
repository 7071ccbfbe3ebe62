"""Undo and redo on a page."""

import streamlit as st

from tdr.language import tr
from tdr.ui.common.maps import Event
from tdr.workspace.workspace import Workspace


def undo_buttons(work: Workspace) -> None:
    with st.container(horizontal=True, gap=None, width="content", wrap=False, key="undo-buttons"):
        for name, label, steps in (("undo", tr("Undo"), work.history.past), ("redo", tr("Redo"), work.history.future)):
            st.button(
                label,
                key=name,
                icon=f":material/{name}:",
                type="tertiary",
                disabled=not steps,
                on_click=hear_undo,
                args=(work, {"do": name}),
            )


def hear_undo(work: Workspace, event: Event) -> None:
    if event["do"] == "undo":
        work.undo()
    elif event["do"] == "redo":
        work.redo()
