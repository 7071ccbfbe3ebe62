"""The rules under which the joint search meets the paper's method."""

import math

from tdr.language import Phrase, phrase
from tdr.paper.threshold import under_paper_rules
from tdr.problem import Problem


def for_joint_search(problem: Problem, k: int | None, paper_rules: bool) -> Problem:
    """Limits the launch stops to K. A lower `max_launch_stops` holds over K, as it does for the paper's method."""
    most = min(k or math.inf, problem.settings.rules.max_launch_stops)
    return (under_paper_rules(problem) if paper_rules else problem).changed({"rules.max_launch_stops": most})


def freedoms(problem: Problem) -> list[Phrase]:
    """What the joint search may do in this problem, and the paper's method may not."""
    ours, theirs = problem.settings.rules, under_paper_rules(problem).settings.rules
    later = phrase("recover a drone more than {span:g} stops later", span=theirs.max_span)
    differences = {
        phrase("count a drone's load leg by leg"): ours.load != theirs.load,
        later: ours.max_span != theirs.max_span,
        phrase("use several trucks"): sum(each.count for each in problem.fleet) > 1,
    }
    return [freedom for freedom, differs in differences.items() if differs]
