"""Which K is best, by how much, and what does each look like?"""

import streamlit as st

from tdr.ui import compare_panels, navigation, solving
from tdr.ui.settings_form import settings_form

MOST_CUSTOMERS_UNASKED = 300  # past this, a comparison takes long enough to wait for the button

work = navigation.enter(navigation.COMPARE)

with st.sidebar:
    asked = solving.compare_choices(work)
    settings_form(work)

with st.container():
    if asked or (work.compared is None and len(work.problem.places.customers) <= MOST_CUSTOMERS_UNASKED):
        solving.run(work.make_comparison, "Planning with each K…")
    solving.warn_if_outdated(
        work, work.comparison_is_stale, "The input has changed since this comparison was made. Compare again."
    )

if compared := work.compared:
    compare_panels.headline(compared.comparison)
    compare_panels.cards(work, compared)
    compare_panels.figures(compared.comparison)
else:
    st.info("Choose a range of K at the left, and press Compare.")
