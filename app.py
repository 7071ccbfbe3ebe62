"""The web app: `streamlit run app.py`."""

import streamlit as st

from tdr.ui import navigation, session
from tdr.ui.language_choice import speak_visitors_language

navigation.dress_page()
session.attach()
speak_visitors_language()
page = st.navigation(
    [
        st.Page(navigation.PLAN, title="Plan", icon=":material/route:", url_path="home", default=True),
        st.Page(navigation.CUSTOMERS, title="Customers", icon=":material/group:"),
        st.Page(navigation.COMPARE, title="Compare K", icon=":material/bar_chart:"),
        st.Page(navigation.WHAT_IF, title="What if", icon=":material/science:"),
        st.Page(navigation.SCENARIOS, title="Scenarios", icon=":material/folder_open:"),
        st.Page(navigation.PAPER, title="The paper", icon=":material/article:"),
        # The default page answers only at "/".
        st.Page(lambda: navigation.go_to(navigation.PLAN), title="Plan", url_path="plan", visibility="hidden"),
    ],
    position="top",
)
navigation.resume_first_visit()
page.run()
