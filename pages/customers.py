"""Was my file understood? Let me correct it."""

import streamlit as st

from tdr.ui import navigation
from tdr.ui.maps import show_map
from tdr.ui.table_editor import show_table_faults, table_editor
from tdr.ui.table_sources import UPLOAD, download_places, table_sources, table_summary
from tdr.ui.widgets import show_refusal
from tdr.views.scene import places_scene

work = navigation.enter(navigation.CUSTOMERS)

with st.sidebar:
    table_sources(work)

# The heading is filled after the editor has passed on its changes.
heading = st.container(horizontal=True, vertical_alignment="center")
messages = st.container()
table_column, map_column = st.columns([2, 1])
with table_column:
    table_editor(work)
    st.caption("Double-click a cell to edit it. Add a row at the bottom; tick rows at the left to delete them.")
with map_column:
    with st.container():  # beside the table: above it, each new fault would move the cell that is being edited
        show_table_faults(work)
    show_map(places_scene(work.problem), "customers")

with heading:
    table_summary(work)
    if work.plan_is_stale:  # here, where its coming does not move the table under the pointer
        st.badge("Changed since the plan was made", icon=":material/history:", color="orange")
    download_places(work)
    asked = st.button("Make the plan", icon=":material/route:", type="primary", disabled=work.draft is not None)
with messages:
    show_refusal(UPLOAD, "The file was not used, and your table is as it was")
    if asked:
        work.make_plan()
        navigation.go_to(navigation.PLAN)
