"""Where a table of places comes from, and what was understood of it."""

import streamlit as st

from tdr.files.csv_text import csv_bytes
from tdr.files.samples import SAMPLES, template_csv
from tdr.files.table import Reading, read_table, table_rows
from tdr.ui.tables import download
from tdr.ui.widgets import uploader
from tdr.ui.workspace import Workspace
from tdr.views.words import counted

UPLOAD = "table-file"


def table_sources(work: Workspace) -> None:
    uploader(UPLOAD, "Upload your customers", "csv", lambda name, data: work.load_table(name, read_table(data)))
    with st.container(gap="xsmall"):
        st.caption("Start from a template")
        download("Template in km", template_csv(geographic=False), "template_km.csv")
        download("Template in degrees", template_csv(geographic=True), "template_degrees.csv")
    with st.container(gap="xsmall"):
        st.caption("Or try a sample")
        for sample in SAMPLES:
            if st.button(sample.title, width="stretch"):
                work.load_table(sample.title, Reading(sample.places()))


def table_summary(work: Workspace) -> None:
    places = work.problem.places
    delivery_kg = sum(customer.delivery_kg for customer in places.customers)
    pickup_kg = sum(customer.pickup_kg for customer in places.customers)
    with st.container(gap=None, key="table-name"):
        st.text(work.table_name)
        st.caption(
            f"{counted(len(places.customers), 'customer', 'customers')} · "
            f"{delivery_kg:,.1f} kg to deliver · {pickup_kg:,.1f} kg to pick up · "
            + ("in degrees (WGS-84)" if places.geographic else "on a plane, in km")
        )


def download_places(work: Workspace) -> None:
    download("Download", csv_bytes(table_rows(work.problem.places)), "customers.csv")
