"""Planning again during the day."""
