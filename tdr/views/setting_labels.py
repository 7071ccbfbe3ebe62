"""What each setting is called."""

from collections.abc import Mapping

from tdr.model.settings import SETTINGS
from tdr.problem import Problem
from tdr.views.words import currency


def labels(problem: Problem) -> Mapping[str, str]:
    """Returns each setting's label by its key, in the order of the form. Prices are in this problem's currency."""
    sections = [name for name, _ in problem.settings]
    keys = sorted(SETTINGS, key=lambda key: (sections.index(key.partition(".")[0]), SETTINGS[key].row))
    return {key: SETTINGS[key].name(currency(problem)) for key in keys}
