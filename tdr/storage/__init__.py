"""The database: saved scenarios, work in progress and their road networks."""
