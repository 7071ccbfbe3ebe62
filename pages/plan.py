"""What should the truck and the drones do, and how much better is that than the truck alone?"""

import streamlit as st

from tdr.ui import navigation, plan_panels, solving
from tdr.ui.maps import show_map
from tdr.ui.notices import show_flaws
from tdr.ui.settings_form import settings_form
from tdr.views.plan_scene import plan_scene
from tdr.views.scene import places_scene

work = navigation.enter(navigation.PLAN)
planned = work.planned

with st.sidebar:
    asked = solving.plan_choices(work)
    settings_form(work)

# The map must keep its place among the page's elements to keep its zoom, so what comes and goes has a container.
with st.container():
    if planned:
        show_flaws(planned.result)
map_column, figures_column = st.columns([3, 1])
with map_column:
    show_map(plan_scene(planned.result) if planned else places_scene(work.problem), "plan")
status = figures_column.container()
if planned:
    with figures_column:
        st.container(key="plan-name").text(planned.table_name)
        plan_panels.headline(planned.result, planned.truck_only)
    plan_panels.details(planned.result, planned.truck_only)

# Solving comes last, so that there is a map to look at meanwhile.
with status:
    if (asked or not planned) and solving.run(work.make_plan, "Planning…"):
        st.rerun()
    solving.warn_if_outdated(
        work, work.plan_is_stale, "The input has changed since this plan was made. Make the plan again."
    )
