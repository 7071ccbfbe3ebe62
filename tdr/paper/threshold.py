"""Stage 1, the weight threshold (sections 1.2.1 and 2.1): who is kept off the drones from the outset."""

from tdr.evaluate import why_not_flyable
from tdr.problem import Problem

LONGEST_SPAN = 2  # section 1.1, assumption 5: at most one stop lies between launch and recovery


def under_paper_rules(problem: Problem) -> Problem:
    """Applies the paper's rules: deliveries plus pickups fit the payload (equation 9), and the span is at most 2."""
    return problem.changed(
        {"rules.load": "total", "rules.max_span": min(problem.settings.rules.max_span, LONGEST_SPAN)}
    )


def cannot_fly(problem: Problem) -> dict[str, str]:
    """The paper's set A, as a reason by customer: too heavy, or kept on the ground by the table or the settings."""
    reasons = {customer.id: why_not_flyable(problem, customer) for customer in problem.places.customers}
    return {name: reason for name, reason in reasons.items() if reason}
