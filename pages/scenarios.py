"""What have I saved, and how do those days differ?"""

import streamlit as st

from tdr.language import tr
from tdr.storage.database import StorageError
from tdr.ui.common import navigation, session
from tdr.ui.common.notices import notice
from tdr.ui.common.widgets import show_refusal
from tdr.ui.scenarios.listing import scenario_list, ticked
from tdr.ui.scenarios.present import REFUSED, await_search, present_work, show_news
from tdr.ui.scenarios.side_by_side import comparison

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
