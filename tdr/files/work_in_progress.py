"""One owner's unsaved work, by the token in its address."""

import time
from dataclasses import dataclass

from tdr.files.database import Database
from tdr.files.packing import packed, unpacked
from tdr.files.scenario_file import scenario_document, scenario_of
from tdr.files.stored_roads import drop_unused_roads, find_roads, keep_roads
from tdr.language import LANGUAGES, Language
from tdr.studies.planned import Scenario

MOST_KEPT = 50  # for each owner. The longest unused goes first


@dataclass(frozen=True)
class Work:
    scenario: Scenario
    draft_rows: list[list[str]] | None = None  # edits to the table that have errors
    language: Language | None = None


@dataclass(frozen=True)
class WorkInProgress:
    database: Database
    owner: str

    def keep(self, token: str, work: Work) -> None:
        document = scenario_document(work.scenario)
        road_maps = document.pop("road_maps")
        data = packed(document | {"draft": work.draft_rows, "language": work.language})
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
        language = document.get("language")
        return Work(scenario_of(document), document.get("draft"), language if language in LANGUAGES else None)
