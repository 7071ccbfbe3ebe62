"""Choosing a known drone or truck. The field shows a preset for as long as the settings have all its figures."""

import streamlit as st

from tdr.formats.documents.presets import Vehicle, preset_in_use, presets
from tdr.language import say, tr
from tdr.ui.common.widgets import bound, worded
from tdr.workspace.workspace import Workspace


def preset_choices(work: Workspace) -> None:
    _choice(work, "drone", tr("Drone model"))
    _choice(work, "truck", tr("Truck model"))
    st.caption(
        tr(
            "A preset sets only the figures that its source gives, and takes back those of the last preset. "
            "The rest, such as costs and handling times, stay as they were."
        )
    )


def _choice(work: Workspace, vehicle: Vehicle, label: str) -> None:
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
