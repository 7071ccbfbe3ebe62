"""One visitor's work, its undo, its background jobs and the search queue. Nothing here imports Streamlit."""
