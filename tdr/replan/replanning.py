"""Keeps the old plan, with only the changes that are needed, unless a new one is clearly better."""

from collections.abc import Iterator

from tdr.evaluate import Result
from tdr.evaluate.overruns import advice_for
from tdr.language import phrase, sentences
from tdr.model import InputError, Objective, Plan, objective_value
from tdr.replan.day import Day
from tdr.replan.reasons import explained
from tdr.replan.records import Changes, Replanned
from tdr.replan.refusals import refusals
from tdr.replan.repair import repaired, topped_up, violation
from tdr.search.budget import Budget, cores, default_seconds
from tdr.search.watch import Watch
from tdr.solve import impossible_numbers

LEAST_GAIN = 0.02  # of the whole day's objective
SHARE_OF_A_SEARCH = 0.2  # of the time that planning the day gets: the planner is waiting, and so is the truck


def replan(
    before: Result,
    changes: Changes,
    *,
    objective: Objective = "balanced",
    seed: int = 1,
    seconds: float | None = None,
    iterations: int | None = None,
    threads: int | None = None,
    watch: Watch | None = None,
) -> Replanned:
    """Plans the rest of the day. Raises InputError, with the reasons, for changes that cannot be made."""
    from tdr.replan.searching import RestSearch  # loads numba
    from tdr.search.driver import prepare

    budget_faults = impossible_numbers(seed=seed, seconds=seconds, iterations=iterations, threads=threads)
    if faults := [*refusals(before, changes), *budget_faults]:
        raise InputError(*faults)
    day, watch = Day(before, changes), watch or Watch()
    usual_s = max(SHARE_OF_A_SEARCH * default_seconds(len(day.problem_for(day.old_rest).places.customers)), 0.5)
    budget = Budget(seconds or usual_s, iterations, threads or cores())
    watch.report(0.0, preparing=True)
    prepare()

    # The kernels take a parcel that they cannot deliver off its truck. If the truck has no room for it, try again.
    given_up: set[str] = set()
    kept, new = [day.old_rest], None
    while search := RestSearch.of(day, objective, given_up):
        kept.append(search.mended(seed))
        mended = day.evaluated(kept[-1])
        lost = mended.plan.unserved.keys() & day.carriers.keys()
        if lost <= given_up or all(rule.rule != "capacity" for rule in mended.broken):
            new = _best_of(day, [search.reworked(budget, seed, watch.part(0.0, 1.0))], objective)
            break
        given_up |= lost
    after = _best_of(day, kept, objective)
    reworked = new is not None and _is_clearly_better(new, after, objective)
    after = explained(day, new if new and reworked else after)
    return Replanned(changes, before, after, tuple(_alerts(before, after)), reworked)


def _best_of(day: Day, rests: list[Plan], objective: Objective) -> Result:
    """Picks the first of the rests with the fewest flaws, and repairs them first if none is legal."""
    if not any(day.evaluated(rest).legal for rest in rests):
        rests = [*rests, *(repaired(day, rest) for rest in rests)]
    best = min(rests, key=lambda rest: _flaws(day.evaluated(rest)))
    return day.evaluated(topped_up(day, best, objective))


def _flaws(result: Result) -> tuple[float, ...]:
    return *violation(result), len(result.plan.unserved)


def _is_clearly_better(new: Result, old: Result, objective: Objective) -> bool:
    if _flaws(new) != _flaws(old):
        return _flaws(new) < _flaws(old)
    new_value, old_value = (objective_value(objective, each.time_h, each.cost) for each in (new, old))
    return new_value < old_value and new_value <= (1 - LEAST_GAIN) * old_value


def _alerts(before: Result, after: Result) -> Iterator[str]:
    for rule in sorted(after.broken, key=lambda rule: rule.rule != "endurance"):
        yield sentences(
            [phrase("This can no longer be kept. {rule}", rule=rule.message), advice_for(after, rule) or ""]
        )
    for name, reason in after.plan.unserved.items():
        if name not in before.plan.unserved:
            yield phrase('Customer "{id}" cannot be served. {reason}', id=name, reason=reason)
