"""A table on the page, and as a download."""

from collections.abc import Callable
from html import escape
from typing import Any

import pandas as pd
import streamlit as st

from tdr.formats.tables.csv_text import csv_bytes
from tdr.language import say
from tdr.views.table import Cell, Column, Table

ROW_PX = 32


def show_table(table: Table, most_rows: int = 18, **selection: Any) -> None:
    """Draws a table. Further arguments are `st.dataframe`'s."""
    if table.wraps:
        st.html(_html(table))
        return
    # Columns go by position, because a heading from the user's file may repeat one of ours.
    names = [f"column {index}" for index in range(len(table.columns))]
    st.dataframe(
        pd.DataFrame([list(map(_shown, row)) for row in table.rows], columns=names),
        column_config={name: _config(column) for name, column in zip(names, table.columns, strict=True)},
        hide_index=True,
        placeholder="",
        row_height=ROW_PX,
        # Half a row shows that there are more.
        height="content" if len(table.rows) <= most_rows else ROW_PX * most_rows + ROW_PX // 2,
        **selection,
    )


def show_choosable_table(table: Table, key: str, chosen: int | None, choose: Callable[[int | None], None]) -> None:
    """Draws a table with the row `chosen` highlighted, and passes the row that is picked to `choose`."""
    rows = [] if chosen is None else [chosen]
    state = st.session_state.get(key, {}).get("selection", {})
    if (state.get("rows"), state.get("cells")) != (rows, []):
        st.session_state[key] = {"selection": {"rows": rows, "cells": []}}

    def picked() -> None:
        selection = st.session_state[key]["selection"]
        row = next(iter([row for row, _ in selection["cells"]] or selection["rows"]), None)
        if row != chosen:  # the browser also sends back what was written above, which would undo a click on the map
            choose(row)

    show_table(table, key=key, on_select=picked, selection_mode=["single-row", "single-cell"])


def _html(table: Table) -> str:
    """Writes a table as HTML, because `st.table` reads users' text as Markdown."""

    def row(tag: str, cells: list[object]) -> str:
        texts = ("" if cell is None else escape(str(cell)) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>"

    headings, *rows = table.plain_rows()
    return f'<table class="wrapping">{row("th", headings)}{"".join(row("td", cells) for cells in rows)}</table>'


def _shown(cell: Cell) -> object:
    return list(cell) if isinstance(cell, tuple) else str(say(cell)) if isinstance(cell, str) else cell


def _config(column: Column) -> Any:
    heading, help_text = say(column.heading), column.help and say(column.help)
    if column.colours:
        return st.column_config.MultiselectColumn(
            heading, options=list(column.colours), color=list(column.colours.values())
        )
    if column.decimals is not None:
        return st.column_config.NumberColumn(heading, help=help_text, format=f"%.{column.decimals}f")
    return st.column_config.Column(heading, width=column.width_px, help=help_text)


def download(label: str, data: str | bytes | Callable[[], bytes], file_name: str) -> None:
    # A function is called at the click, but its download is lost if the page reruns meanwhile: keep it for slow files.
    st.download_button(say(label), data, file_name, icon=":material/download:", on_click="ignore")


def download_table(label: str, table: Table, file_name: str) -> None:
    download(label, csv_bytes(table.plain_rows()), file_name)
