"""Ties a browser tab to its work through a token in the address, so that a refresh loses nothing."""

import streamlit as st

from tdr.ui.store import Store
from tdr.ui.workspace import Workspace

TOKEN = "w"
_STORE = Store()


def attach() -> None:
    """Call on every run: Streamlit clears the address's query when the page changes."""
    asked = st.session_state.get(TOKEN) or st.query_params.get(TOKEN)
    token, st.session_state["workspace"] = _STORE.open(asked)
    st.session_state[TOKEN] = token
    if st.query_params.get(TOKEN) != token:
        st.query_params[TOKEN] = token
    if asked and asked != token:
        st.toast("The work at this address is gone: the app keeps it only while it runs. This is a fresh start.")


def is_attached() -> bool:
    return TOKEN in st.session_state


def workspace() -> Workspace:
    return st.session_state["workspace"]
