"""Keeps one visitor's work in the database."""

import logging
import math
import time

from tdr.files.work_in_progress import Work, WorkInProgress
from tdr.language import phrase
from tdr.model import Fault, InputError
from tdr.ui.workspace import Workspace

SEARCH_PAUSE_S = 10  # between two looks at a running search's best plan, each of which has to be evaluated
RETRY_S = 5

FAILED = phrase("Saving failed. The details are in the window where the app was started.")


class Autosave:
    def __init__(self, token: str, workspace: Workspace, shelf: WorkInProgress) -> None:
        self.token, self.workspace = token, workspace
        self.faults: tuple[Fault, ...] = ()  # why the work is not being kept
        self.tabs: set[str] = set()  # the browser's, that show it
        self.seen_s = time.monotonic()  # when it last had one
        self._shelf = shelf
        self._kept: Work | None = None
        self._input: object = None  # as it was at the last look
        self._looked_s = -math.inf

    def is_due(self) -> bool:
        waited_s = time.monotonic() - self._looked_s
        if self.faults:
            return waited_s > RETRY_S
        return not self.workspace.is_planning or waited_s > SEARCH_PAUSE_S or self._present_input() != self._input

    def save(self) -> None:
        """Writes only if something has changed. Unchanged values are the same objects, so that is quick to tell."""
        work = self.workspace
        self._looked_s, self._input = time.monotonic(), self._present_input()
        try:
            draft = work.draft
            now = Work(work.scenario(), draft.rows if draft else None, work.language, work.base_map)
            if now != self._kept:
                self._shelf.keep(self.token, now)
            self._kept, self.faults = now, ()
        except InputError as error:
            self.faults = error.faults
        except Exception:  # the one thread that saves for everyone must go on
            logging.getLogger(__name__).exception("Autosave failed")
            self.faults = (Fault(FAILED),)

    def _present_input(self) -> object:
        work = self.workspace
        return work.plan_request, work.draft, work.language, work.base_map, work.scenario_name, work.seconds


def restore(workspace: Workspace, work: Work) -> None:
    workspace.open_scenario(work.scenario)
    if work.draft_rows:
        workspace.edit_table(work.draft_rows)  # finds its faults again
    workspace.language, workspace.base_map = work.language, work.base_map
    workspace.history.past.clear()
