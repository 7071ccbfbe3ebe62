"""Planning again during the day. docs/replanning.md says what may change, and how."""

from tdr.replan.records import Changes, Replanned
from tdr.replan.replanning import replan

__all__ = ["Changes", "Replanned", "replan"]
