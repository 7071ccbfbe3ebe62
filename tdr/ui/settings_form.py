"""Every setting, with the few that planners often change on top."""

import math
from typing import Any

import streamlit as st

from tdr.files.settings_file import read_changes, settings_toml
from tdr.model import InputError, Settings, parse_clock
from tdr.ui.tables import download
from tdr.ui.widgets import bound, show_refusal, uploader
from tdr.ui.workspace import Workspace
from tdr.views.setting_labels import LABELS, NO_LIMIT

COMMON = ("drone.count", "drone.payload_kg", "drone.range_km")
FOLDED = {"drone": "More on the drones", "truck": "Truck", "rules": "Rules"}


def settings_form(work: Workspace) -> None:
    for key in COMMON:
        _field(work, key)
    with st.container(gap="xsmall"):
        for section, title in FOLDED.items():
            with st.expander(title):
                for key in LABELS:
                    if key.startswith(f"{section}.") and key not in COMMON:
                        _field(work, key)
        with st.expander("Save, load or reset"):
            _files(work)


def _field(work: Workspace, key: str) -> None:
    label, value = LABELS[key], work.problem.settings.flat()[key]
    whole = key.endswith(".count")  # every other number is a float, even where its default is written without a point
    if not whole and type(value) in (int, float):
        value = None if value == math.inf else float(value)
    shared: dict[str, Any] = bound(key, value, lambda entered: _change(work, key, entered)) | {"help": label.help}
    if label.choices:
        st.selectbox(label.text, list(label.choices), format_func=label.choices.__getitem__, **shared)
    elif isinstance(value, bool):
        st.checkbox(label.text, **shared)
    elif isinstance(value, str):
        st.text_input(label.text, **shared)
    elif whole:
        st.number_input(label.text, step=1, **shared)
    else:
        # Only a field that is declared empty can be emptied.
        shared |= {"value": None, "placeholder": label.empty} if label.empty else {}
        st.number_input(label.text, step=float(label.step), format="%g", **shared)
    show_refusal(key, "Not changed")


def _change(work: Workspace, key: str, value: Any) -> None:
    if value is None and LABELS[key].empty == NO_LIMIT:
        value = math.inf
    try:
        if key == "truck.start":
            parse_clock(value)  # its message suits a form; the settings' own speaks of TOML's quotes
        work.use_settings(work.problem.settings.changed({key: value}))
    except ValueError as error:
        raise InputError(_in_form_words(str(error))) from None


def _in_form_words(message: str) -> str:
    for key, label in LABELS.items():
        message = message.replace(key, f'"{label.text}"')
    return message.replace("or inf for", "or empty for")


def _files(work: Workspace) -> None:
    download("Download settings", settings_toml(work.problem.settings), "settings.toml")
    uploader(
        "settings-file",
        "Upload settings",
        "toml",
        lambda _, data: work.use_settings(Settings().changed(read_changes(data))),
    )
    show_refusal("settings-file", "The file was not used")
    st.button("Reset to the defaults", icon=":material/restart_alt:", on_click=work.use_settings, args=(Settings(),))
