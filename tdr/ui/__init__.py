"""The Streamlit side: a visitor's work, the forms that change it and the panels that show it."""
