"""How does the paper's method work, and which of its figures hold?"""

import streamlit as st

from tdr.language import spoken, tr
from tdr.paper.published import CITATION
from tdr.ui.common import navigation
from tdr.ui.common.widgets import open_tab
from tdr.ui.paper import panels as paper_panels

CHINESE_CITATION = "柳国梁，刘华琼，徐红艳. 卡车-无人机联合配取货路径优化. 山东交通学院学报，2024，32(4)：20-28."

navigation.enter(navigation.PAPER)

panels = {
    tr("Its method, stage by stage"): paper_panels.method_panel,
    tr("Its Table 2 plan"): paper_panels.table2_panel,
    tr("Its figures, checked"): paper_panels.figures_panel,
}
# Only the open tab is drawn: a map in a hidden one has no size to fit itself to.
index, tab = open_tab("paper-tab", list(panels))
with tab:
    list(panels.values())[index]()
st.caption(CHINESE_CITATION if spoken() == "zh" else CITATION)
