"""How does the paper's method work, and which of its figures hold?"""

import streamlit as st

from tdr.paper.published import CITATION
from tdr.ui import navigation, paper_panels

navigation.enter(navigation.PAPER)

panels = {
    "Its method, stage by stage": paper_panels.method_panel,
    "Its Table 2 plan": paper_panels.table2_panel,
    "Its figures, checked": paper_panels.figures_panel,
}
# Only the open tab is drawn: a map in a hidden one has no size to fit itself to.
for tab, panel in zip(st.tabs(list(panels), key="paper-tab", on_change="rerun"), panels.values(), strict=True):
    if tab.open:
        with tab:
            panel()
st.caption(CITATION)
