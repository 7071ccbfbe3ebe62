"""A table on the page, and as a download."""

from collections.abc import Callable
from typing import Any

import pandas as pd
import streamlit as st

from tdr.files.csv_text import csv_bytes
from tdr.views.table import Column, Table

ROW_PX = 32


def show_table(table: Table, most_rows: int = 18) -> None:
    # Columns go by position, because a heading from the user's file may repeat one of ours.
    names = [f"column {index}" for index in range(len(table.columns))]
    cells = [[list(cell) if isinstance(cell, tuple) else cell for cell in row] for row in table.rows]
    st.dataframe(
        pd.DataFrame(cells, columns=names),
        column_config={name: _config(column) for name, column in zip(names, table.columns, strict=True)},
        hide_index=True,
        placeholder="",
        row_height=ROW_PX,
        # Half a row shows that there are more.
        height="content" if len(cells) <= most_rows else ROW_PX * most_rows + ROW_PX // 2,
    )


def _config(column: Column) -> Any:
    if column.colours:
        return st.column_config.MultiselectColumn(
            column.heading, options=list(column.colours), color=list(column.colours.values())
        )
    if column.decimals is not None:
        return st.column_config.NumberColumn(column.heading, help=column.help, format=f"%.{column.decimals}f")
    return st.column_config.Column(column.heading, width=column.width_px, help=column.help)


def download(label: str, data: str | bytes | Callable[[], bytes], file_name: str) -> None:
    # A function is called at the click, but its download is lost if the page reruns meanwhile: keep it for slow files.
    st.download_button(label, data, file_name, icon=":material/download:", on_click="ignore")


def download_table(label: str, table: Table, file_name: str) -> None:
    download(label, csv_bytes(table.plain_rows()), file_name)
