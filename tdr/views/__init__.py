"""Results as maps, charts, tables and words. Nothing here knows Streamlit, so exports can use it too."""
