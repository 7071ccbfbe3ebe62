"""The only code that imports Streamlit: what the pages share, and a folder for each page."""
