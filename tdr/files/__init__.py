"""Reading and writing: tables of places, settings and plans."""
