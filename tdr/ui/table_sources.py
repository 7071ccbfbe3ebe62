"""Where a table of places comes from, and what was understood of it."""

from collections.abc import Sequence

import streamlit as st

from tdr.files.csv_text import csv_bytes
from tdr.files.limits import MB, MOST_BYTES, MOST_CUSTOMERS
from tdr.files.readers import EXTENSIONS
from tdr.files.samples import SAMPLES, template_csv
from tdr.files.table import Reading, table_rows
from tdr.files.xlsx_bytes import xlsx_bytes
from tdr.model import Place
from tdr.ui.reading_words import understood_lines
from tdr.ui.tables import download
from tdr.ui.widgets import attempt, uploader
from tdr.ui.workspace import Workspace
from tdr.views.words import counted

UPLOAD = "table-file"


def table_sources(work: Workspace) -> None:
    with st.container(gap="xsmall", key="table-upload"):
        uploader(UPLOAD, "Upload your customers", EXTENSIONS, work.open_file)
        st.caption(f"CSV, Excel, ods, GeoJSON or VRPLIB, up to {MOST_BYTES // MB} MB and {MOST_CUSTOMERS:,} customers.")
    with st.expander("Or paste a table"), st.form("paste", border=False):
        st.text_area("Cells copied from a spreadsheet, with their header", key="pasted")
        st.form_submit_button("Read the text", on_click=_read_pasted, args=(work,))
    with st.container(gap="xsmall"):
        st.caption("Start from a template")
        download("Template in km", template_csv(geographic=False), "template_km.csv")
        download("Template in degrees", template_csv(geographic=True), "template_degrees.csv")
    with st.container(gap="xsmall"):
        st.caption("Or try a sample")
        for sample in SAMPLES:
            if st.button(sample.title, width="stretch"):
                work.load_table(sample.title, Reading(sample.places()))


def _read_pasted(work: Workspace) -> None:
    attempt(UPLOAD, lambda: work.open_file("Pasted table", st.session_state["pasted"].encode(errors="replace")))


def table_summary(name: str, places: Sequence[Place], frame_words: str) -> None:
    customers = [place for place in places if place.type == "customer"]
    delivery_kg = sum(customer.delivery_kg for customer in customers)
    pickup_kg = sum(customer.pickup_kg for customer in customers)
    facts = [
        counted(len(customers), "customer", "customers"),
        f"{delivery_kg:,.1f} kg to deliver",
        f"{pickup_kg:,.1f} kg to pick up",
        frame_words,
    ]
    with st.container(gap=None, key="table-name"):
        st.text(name)
        st.caption(" · ".join(filter(None, facts)) if places else "No place can be read yet")


def show_source(work: Workspace) -> None:
    if not work.source:
        return
    with st.container(horizontal=True, gap="xsmall", key="table-source"):
        with st.popover("How the file was read"):
            st.text("\n".join(understood_lines(work.source.understanding)))
        st.button("Correct it", icon=":material/tune:", on_click=setattr, args=(work, "review", work.source))


def download_places(work: Workspace) -> None:
    rows = table_rows(work.problem.places)
    download("Download", csv_bytes(rows), "customers.csv")
    download("For Excel", lambda: xlsx_bytes(rows), "customers.xlsx")
