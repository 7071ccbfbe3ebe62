"""What does each person need today, and what if the day goes otherwise?"""

import streamlit as st

from tdr.language import phrase, tr
from tdr.ui.common import navigation, progress, search_choices
from tdr.ui.common.widgets import bound_choice, worded
from tdr.ui.dispatch.changes import show_alerts, show_changes, version_choice
from tdr.ui.dispatch.form import replan_form
from tdr.ui.dispatch.hand_off import hand_off

VIEWS = {"hand-off": phrase("Hand-off"), "replan": phrase("Replan"), "changes": phrase("What changed")}

work = navigation.enter(navigation.DISPATCH)
work.take_replan()  # this page draws itself again until a finished replan is taken
state, searching, day_plan = work.dispatch, work.is_planning, work.day_plan

if searching and work.plan_job:
    st.info(tr("The sheets appear when the search ends, or when you stop it."))
    progress.follow_to_end(work.plan_job, tr("Searching"))
elif day_plan is None:
    progress.show_failure(work.plan_job)
    st.info(tr("There is no plan to hand out yet."))
    navigation.plan_button(work)
else:
    views = [view for view in VIEWS if view != "changes" or day_plan.replanning]
    if state.view not in views:
        state.view = "hand-off"
    with st.container(horizontal=True, horizontal_alignment="distribute", vertical_alignment="center"):
        st.segmented_control(
            tr("Dispatch"),
            views,
            format_func=worded(VIEWS),
            required=True,
            label_visibility="collapsed",
            **bound_choice(state, "view"),
        )
        shown = version_choice(work, day_plan)
    with st.container():
        if state.view == "changes":
            show_alerts(shown)
        search_choices.warn_if_outdated(
            work,
            work.plan_is_stale,
            tr("This plan is out of date: the input has changed since. Undo that change, or make the plan again."),
        )
    if state.view == "hand-off":
        hand_off(shown)
    elif state.view == "replan":
        replan_form(work, day_plan)
    else:
        show_changes(shown)
