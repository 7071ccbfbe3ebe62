"""The moves that a trial can make."""
