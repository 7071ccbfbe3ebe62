"""The side bar of the Scenarios page: saving the present work, files, and starting afresh."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import PurePath

import streamlit as st

from tdr.files.database import StorageError
from tdr.files.limits import MB, MOST_SCENARIO_BYTES
from tdr.files.saved_scenarios import LONGEST_NAME, NameTaken, tidy_name
from tdr.files.scenario_file import TOO_LARGE, read_scenario, roads_fit, scenario_json
from tdr.files.travel_entry import road_map_of
from tdr.language import Phrase, phrase, say, tr
from tdr.model import InputError
from tdr.ui import navigation, session
from tdr.ui.language_choice import speak_visitors_language
from tdr.ui.widgets import attempt, uploader
from tdr.ui.workspace import Workspace

REFUSED = "scenarios"  # the key under which the page says why something was not done
_NEWS, _ASKING = "scenario-news", "scenario-dialog"


def present_work(work: Workspace) -> None:
    st.session_state[_ASKING] = False
    suggested = work.scenario_name or say(work.table_name)[:LONGEST_NAME]
    with st.form("save-scenario", border=False):
        name = st.text_input(tr("Name the present work"), suggested, max_chars=LONGEST_NAME)
        if st.form_submit_button(tr("Save"), icon=":material/save:", type="primary", width="stretch"):
            attempt(REFUSED, lambda: _save(work, name))
    if work.draft:
        st.caption(tr("The table has edits with errors. A scenario holds the last good table."))
    named = work.scenario_name or suggested
    roads = road_map_of(work.problem.roads)
    road_bytes = len(roads.data) if roads else 0
    download_scenario(tr("Download it"), named, lambda: scenario_json(replace(work.scenario(), name=named)), road_bytes)
    with st.container(key="scenario-upload"):
        most_mb = MOST_SCENARIO_BYTES // MB
        uploader(REFUSED, tr("Add a scenario file"), "json", lambda name, data: _add(work, name, data), most_mb)
    if st.button(tr("Start afresh"), icon=":material/restart_alt:", width="stretch"):
        ask(tr("Start afresh?"), _ask_to_start_afresh, work)


@st.fragment(run_every=1)
def await_search(work: Workspace) -> None:
    speak_visitors_language()
    st.caption(
        tr("A search is running. Saving now keeps its best plan so far.")
        if work.is_planning
        else tr("The search has ended.")
    )
    if not work.is_planning and not st.session_state.get(_ASKING):  # a rerun would close the dialog
        st.rerun()


def ask(title: str, body: Callable[..., None], *arguments: object) -> None:
    """Opens a dialog, whose title is in the visitor's language."""
    st.session_state[_ASKING] = True
    st.dialog(title, on_dismiss="rerun")(body)(*arguments)


def download_scenario(
    label: str, name: str, data: Callable[[], bytes], road_bytes: int, key: str | None = None
) -> None:
    """The file is made on the click, when a refusal could no longer be shown. Only its roads can make it too large."""
    fits = roads_fit(road_bytes)
    file_name = re.sub(r"[^\w() -]+", "_", name).strip()[:60] or "scenario"
    st.download_button(
        label,
        data,
        f"{file_name}.tdr.json",
        "application/json",
        key=key,
        icon=":material/download:",
        on_click="ignore",
        disabled=not fits,
        help=None if fits else say(TOO_LARGE),
        type="tertiary" if key else "secondary",
        width="content" if key else "stretch",
    )


def announce(news: Phrase) -> None:
    """For the next time that the page is drawn. A toast reads Markdown, so the words must be our own."""
    st.session_state[_NEWS] = news


def show_news() -> None:
    if news := st.session_state.pop(_NEWS, None):
        st.toast(say(news), icon=":material/check:")


def _save(work: Workspace, name: str) -> None:
    try:
        _store(work, name, overwrite=False)
    except NameTaken:
        ask(tr("Replace the saved scenario?"), _ask_to_replace, work, tidy_name(name))


def _store(work: Workspace, name: str, *, overwrite: bool) -> None:
    work.scenario_name = session.saved_scenarios().save(name, work.scenario(), overwrite=overwrite)
    announce(phrase("The scenario is saved."))
    st.rerun()


def _ask_to_replace(work: Workspace, name: str) -> None:
    if confirmed(name, phrase("A saved scenario has this name. Replacing it cannot be undone."), phrase("Replace")):
        attempt(REFUSED, lambda: _store(work, name, overwrite=True))
        st.rerun()


def _ask_to_start_afresh(work: Workspace) -> None:
    warning = phrase("The present work gives way to the paper's town and the default settings. Saved scenarios stay.")
    if confirmed("", warning, phrase("Start afresh")):
        work.open_scenario(Workspace().scenario())
        navigation.go_to(navigation.PLAN)


def confirmed(name: str, warning: Phrase, action: Phrase) -> bool:
    """The body of a dialog that asks before something is lost."""
    speak_visitors_language()
    if name:
        st.container(key="scenario-name-asked").text(name)
    st.markdown(say(warning))
    with st.container(horizontal=True, horizontal_alignment="right"):
        if st.button(tr("Cancel")):
            st.rerun()
        return st.button(say(action), key="scenario-confirm", type="primary")


def _add(work: Workspace, file_name: str, data: bytes) -> None:
    scenario = read_scenario(data)
    try:
        session.saved_scenarios().add(scenario, PurePath(file_name).stem)
    except StorageError as error:
        work.open_scenario(scenario)
        raise InputError(*error.faults, phrase("The file was opened as the present work instead.")) from None
    announce(phrase("The file is added to your scenarios."))
