"""Every setting, with the few that planners often change on top."""

import math
from collections.abc import Mapping
from typing import Any

import streamlit as st

from tdr.formats.documents.presets import Vehicle, preset_in_use, presets
from tdr.formats.documents.settings_file import read_changes, settings_toml
from tdr.language import LANGUAGES, Language, Phrase, phrase, say, speaking, tr
from tdr.model import InputError, Settings, parse_clock
from tdr.model.settings import SETTINGS
from tdr.ui.common.tables import download
from tdr.ui.common.widgets import bound, show_refusal, uploader, worded
from tdr.views.setting_labels import labels
from tdr.views.words import YUAN, currency
from tdr.workspace.workspace import Workspace

FOLDED = {"drone": phrase("More on the drones"), "truck": phrase("More on the trucks"), "rules": phrase("Rules")}


def settings_form(work: Workspace) -> None:
    named = labels(work.problem)
    with st.container(gap="xsmall"):
        for key, label in named.items():
            if SETTINGS[key].on_top:
                setting_field(work, key, label)
    with st.container(gap="xsmall"):
        for section, title in FOLDED.items():
            with st.expander(say(title), key=f"fold-{section}"):
                for key, label in named.items():
                    if key.startswith(f"{section}.") and not SETTINGS[key].on_top:
                        setting_field(work, key, label)
        with st.expander(tr("Presets and currency"), key="fold-presets"):
            _presets(work)
            setting_field(work, "money.currency", named["money.currency"])
        with st.expander(tr("Save, load or reset"), key="fold-files"):
            _files(work)


def setting_field(work: Workspace, key: str, label: str) -> None:
    text, declared, value = say(label), SETTINGS[key], work.problem.settings.flat()[key]
    # Only a count with an upper limit is an int. Any other number is a float, even if its default has no point.
    whole = declared.range and declared.range.whole and not declared.may_be_inf
    if not whole and type(value) in (int, float):
        value = None if value == math.inf else float(value)
    if key == "money.currency":
        value = say(currency(work.problem))
    shared: dict[str, Any] = bound(key, value, lambda entered: _change(work, key, entered))
    shared["help"] = declared.help and say(declared.help)
    if declared.choices:
        st.selectbox(text, list(declared.choices), format_func=worded(declared.choices), **shared)
    elif isinstance(value, bool):
        st.checkbox(text, **shared)
    elif isinstance(value, str):
        st.text_input(text, **shared)
    elif whole:
        st.number_input(text, step=1, **shared)
    else:
        # Streamlit lets a field be emptied only if its first value is None.
        shared |= {"value": None, "placeholder": say(declared.when_empty)} if declared.when_empty else {}
        st.number_input(text, step=float(declared.step), format="%g", **shared)
    show_refusal(key, tr("Not changed"))


def _change(work: Workspace, key: str, value: Any) -> None:
    if value is None and SETTINGS[key].may_be_inf:
        value = math.inf
    if key == "money.currency":  # "元" is stored as "yuan", so that it follows the language
        value = str(YUAN) if value.strip() in map(YUAN.said_in, LANGUAGES) else value.strip()
    try:
        if key == "truck.start":
            parse_clock(value)  # its message suits a form; the settings' own speaks of TOML's quotes
        work.use_settings(work.problem.settings.changed({key: value}), merges=True)
    except InputError as error:
        raise InputError(*(in_form_words(fault.message, labels(work.problem)) for fault in error.faults)) from None
    except ValueError as error:
        raise InputError(error.args[0]) from None


def in_form_words(message: str, named: Mapping[str, str]) -> Phrase:
    """Rewords an error for the form, which has labels where a file has keys, and an empty field for inf."""

    def said_in(language: Language) -> str:
        with speaking(language):
            text = say(message).replace(tr("or inf for"), tr("or empty for"))
            for key, label in named.items():
                text = text.replace(key, tr('"{label}"', label=label))
            return text

    return Phrase.made_by(said_in)


def _files(work: Workspace) -> None:
    download(tr("Download settings"), settings_toml(work.problem.settings), "settings.toml")
    uploader(
        "settings-file",
        tr("Upload settings"),
        "toml",
        lambda _, data: work.use_settings(Settings().changed(read_changes(data))),
    )
    show_refusal("settings-file", tr("The file was not used"))
    st.button(
        tr("Reset to the defaults"), icon=":material/restart_alt:", on_click=work.use_settings, args=(Settings(),)
    )


def _presets(work: Workspace) -> None:
    _preset_field(work, "drone", tr("Drone model"))
    _preset_field(work, "truck", tr("Truck model"))
    st.caption(
        tr(
            "A preset sets only the figures that its source gives, and takes back those of the last preset. "
            "The rest, such as costs and handling times, stay as they were."
        )
    )


def _preset_field(work: Workspace, vehicle: Vehicle, label: str) -> None:
    """Offers the known drones or trucks. It shows a preset for as long as the settings have all its figures."""
    known, in_use = presets(vehicle), preset_in_use(vehicle, work.problem.settings)

    def use(key: str | None) -> None:
        if key:
            work.use_settings(known[key].applied_to(work.problem.settings))

    with st.container(gap="xsmall"):
        st.selectbox(
            label,
            list(known),
            format_func=worded({key: preset.name for key, preset in known.items()}),
            placeholder=tr("Your own figures"),
            **bound(f"preset-{vehicle}", in_use, use),
        )
        if in_use:
            preset = known[in_use]
            source = f"[{say(preset.source)}]({preset.url})" if preset.url else preset.source
            st.caption(tr("{note} Source: {source}.", note=preset.note, source=source))
