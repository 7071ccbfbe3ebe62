"""Passing a field's value on as an answer about the file under review."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from tdr.ui.common.widgets import attempt, bound
from tdr.workspace.workspace import Workspace

REFUSAL = "review"


def answer(work: Workspace, **answers: Any) -> None:
    """Reads the file under review again, with these fields of `Answers` changed."""
    if upload := work.review:
        attempt(REFUSAL, lambda: work.revise(replace(upload, answers=replace(upload.answers, **answers))))


def field(name: str, value: Any, store: Callable[[Any], None]) -> dict[str, Any]:
    return bound(f"review-{name}", value, store)
