"""One owner's unsaved work, by the token in its address."""

import time
from dataclasses import asdict, dataclass, field
from typing import Any

from tdr.files.database import Database
from tdr.files.packing import packed, unpacked
from tdr.files.scenario_file import scenario_document, scenario_of
from tdr.files.stored_roads import drop_unused_roads, find_roads, keep_roads
from tdr.language import LANGUAGES, Language
from tdr.model import InputError
from tdr.studies.planned import Scenario
from tdr.views.base_maps import KIND_NAMES, BaseMap

MOST_KEPT = 50  # for each owner. The longest unused goes first


@dataclass(frozen=True)
class Work:
    scenario: Scenario
    draft_rows: list[list[str]] | None = None  # edits to the table that have errors
    language: Language | None = None
    base_map: BaseMap = field(default_factory=BaseMap)  # it may hold the planner's key, so no scenario has it


@dataclass(frozen=True)
class WorkInProgress:
    database: Database
    owner: str

    def keep(self, token: str, work: Work) -> None:
        document = scenario_document(work.scenario)
        road_maps = document.pop("road_maps")
        own = {"draft": work.draft_rows, "language": work.language, "base_map": asdict(work.base_map)}
        data = packed(document | own)
        with self.database.transaction(writing=True) as db:
            db.execute(
                "INSERT OR REPLACE INTO work_in_progress (owner, token, saved_at, road_maps, document) "
                "VALUES (?, ?, ?, ?, ?)",
                (self.owner, token, time.time(), keep_roads(db, self.owner, road_maps), data),
            )
            # A replaced row gets a new rowid, which gives the order of use even if the clock has been put back.
            db.execute(
                "DELETE FROM work_in_progress WHERE owner = :owner AND rowid NOT IN "
                "(SELECT rowid FROM work_in_progress WHERE owner = :owner ORDER BY rowid DESC LIMIT :most)",
                {"owner": self.owner, "most": MOST_KEPT},
            )
            drop_unused_roads(db, self.owner)

    def find(self, token: str) -> Work | None:
        with self.database.transaction() as db:
            query = "SELECT document, road_maps FROM work_in_progress WHERE owner = ? AND token = ?"
            row = db.execute(query, (self.owner, token)).fetchone()
            if row is None:
                return None
            roads = find_roads(db, self.owner, row[1])
        document = unpacked(row[0]) | roads
        language = document.get("language") if document.get("language") in LANGUAGES else None
        return Work(scenario_of(document), document.get("draft"), language, _base_map(document.get("base_map")))


def _base_map(stored: Any) -> BaseMap:
    """One that cannot be read is no reason to lose the work."""
    try:
        return BaseMap(**stored) if stored["kind"] in KIND_NAMES else BaseMap()
    except (InputError, KeyError, TypeError):
        return BaseMap()
