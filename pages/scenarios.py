"""What have I saved, and how do those days differ?"""

import streamlit as st

from tdr.language import tr
from tdr.storage.database import StorageError
from tdr.ui import navigation, session
from tdr.ui.notices import notice
from tdr.ui.scenario_compare import comparison
from tdr.ui.scenario_list import scenario_list, ticked
from tdr.ui.scenario_present import REFUSED, await_search, present_work, show_news
from tdr.ui.widgets import show_refusal

work = navigation.enter(navigation.SCENARIOS)

with st.sidebar:
    present_work(work)
    if work.is_planning:
        await_search(work)

with st.container():  # what comes and goes must not shift the maps, which would be drawn anew
    show_news()
    show_refusal(REFUSED, tr("That could not be done"))
    try:
        saved, readable = session.saved_scenarios().all(), True
    except StorageError as error:
        saved, readable = [], False
        notice("error", "storage", tr("Saved scenarios cannot be read. You can still work, and download"), error.faults)

with st.container(gap="xsmall"):
    scenario_list(work, saved)
if readable:  # or it would say that nothing is saved
    comparison(work, saved, ticked(saved))
