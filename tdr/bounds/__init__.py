"""Floors on time and cost that no plan can beat. docs/bounds.md gives the argument for each part."""

from tdr.bounds.bound import LARGEST_USEFUL_GAP, Bound
from tdr.bounds.totals import lower_bound

__all__ = ["LARGEST_USEFUL_GAP", "Bound", "lower_bound"]
