"""From sheets of text to places: which column is what, in which unit, and what has to be asked."""
