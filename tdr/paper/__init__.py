"""The method of Liu, Liu and Xu (2024), a file for each stage. docs/paper.md gives our readings and departures."""

from tdr.paper.method import Stages, plan_by_paper, stages

__all__ = ["Stages", "plan_by_paper", "stages"]
