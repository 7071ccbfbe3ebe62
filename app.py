"""The web app: `streamlit run app.py`."""

import streamlit as st

from tdr.language import tr
from tdr.model import InputError
from tdr.ui.common import navigation, session
from tdr.ui.common.language_choice import language_switch, speak_visitors_language
from tdr.ui.common.notices import notice
from tdr.ui.common.widgets import confirm_writes
from tdr.workspace.engine import warm_up
from tdr.workspace.hosting import hosting

navigation.set_up_page()
confirm_writes()
speak_visitors_language()  # the browser's, for what is said while the work is being found
session.attach()
speak_visitors_language()
page = st.navigation(
    [
        st.Page(navigation.PLAN, title=tr("Plan"), icon=":material/route:", url_path="home", default=True),
        st.Page(navigation.CUSTOMERS, title=tr("Customers"), icon=":material/group:"),
        st.Page(navigation.MAP, title=tr("Roads and zones"), icon=":material/map:"),
        st.Page(navigation.COMPARE, title=tr("Compare K"), icon=":material/bar_chart:"),
        st.Page(navigation.WHAT_IF, title=tr("What if"), icon=":material/science:"),
        st.Page(navigation.DISPATCH, title=tr("Dispatch"), icon=":material/local_shipping:"),
        st.Page(navigation.SCENARIOS, title=tr("Scenarios"), icon=":material/folder_open:"),
        st.Page(navigation.PAPER, title=tr("The paper"), icon=":material/article:"),
        # The default page answers only at "/".
        st.Page(lambda: navigation.go_to(navigation.PLAN), title=tr("Plan"), url_path="plan", visibility="hidden"),
    ],
    position="top",
)
navigation.go_to_wanted_page()
language_switch()
session.keep_work()
try:
    page.run()
except InputError as error:  # any page that draws a route may find the routing server down
    notice("error", "page", tr("This page could not be drawn. Your work is as it was"), error.faults)
session.end_run()
if hosting().user_header:
    warm_up()
