"""What should the truck and the drones do, and how much better is that than the other ways?"""

import streamlit as st

from tdr.ui import navigation, plan_panels, solving
from tdr.ui.plan_overview import overview
from tdr.ui.settings_form import settings_form

work = navigation.enter(navigation.PLAN)
if work.plan_job is None and work.planned is None:
    work.make_plan()

with st.sidebar:
    solving.plan_choices(work)
    settings_form(work)

searching = work.is_planning
overview(work, searching)
if searching:
    st.caption("The plan's tables and downloads appear when the search ends, or when you stop it.")
elif planned := work.planned:
    plan_panels.details(planned.method, planned.results)
