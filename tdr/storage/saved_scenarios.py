"""One owner's saved scenarios."""

import json
import sqlite3
import time
import unicodedata
from dataclasses import dataclass
from itertools import count
from typing import Any

from tdr.formats.documents.scenario_file import file_bytes, scenario_document, scenario_of
from tdr.language import phrase
from tdr.model import InputError
from tdr.scenario.day_plan import Scenario
from tdr.storage.database import Database
from tdr.storage.packing import packed, unpacked
from tdr.storage.stored_roads import drop_unused_roads, find_roads, keep_roads
from tdr.views.scenarios.summary import Summary, summary_of

LONGEST_NAME = 80


class NameTaken(InputError):
    def __init__(self, name: str, saved_at: float) -> None:
        self.saved_at = saved_at  # of the scenario that has it
        super().__init__(phrase('There is already a scenario named "{name}". Choose another name.', name=name))


@dataclass(frozen=True)
class Saved:
    id: int  # never used again, even after a deletion
    name: str
    saved_at: float  # seconds since 1970
    summary: Summary | None  # None if it is damaged


@dataclass(frozen=True)
class SavedScenarios:
    """One owner's list of scenarios. Every method raises StorageError if the database cannot be used."""

    database: Database
    owner: str

    def all(self) -> list[Saved]:
        """Lists them, the newest first."""
        with self.database.transaction() as db:
            rows = db.execute(
                "SELECT id, name, saved_at, summary FROM scenarios WHERE owner = ? ORDER BY saved_at DESC, id DESC",
                (self.owner,),
            ).fetchall()
        return [Saved(number, name, saved_at, _summary(text)) for number, name, saved_at, text in rows]

    def save(self, name: str, scenario: Scenario, *, replacing: float | None = None) -> Saved:
        """Saves it. Raises NameTaken, unless the name is free or is still that of the save at `replacing`."""
        name = tidy_name(name)
        summary, document = summary_of(scenario), scenario_document(scenario)
        road_maps = document.pop("road_maps")
        data = packed(document)
        with self.database.transaction(writing=True) as db:
            taken_at = self._names(db).get(name)
            if taken_at is not None and taken_at != replacing:
                raise NameTaken(name, taken_at)
            saved_at = time.time()
            digests = keep_roads(db, self.owner, road_maps, mend=True)
            db.execute(
                "INSERT INTO scenarios (owner, name, saved_at, summary, road_maps, document) VALUES (?, ?, ?, ?, ?, ?) "
                "ON CONFLICT (owner, name) DO UPDATE SET saved_at = excluded.saved_at, "
                "summary = excluded.summary, road_maps = excluded.road_maps, document = excluded.document",
                (self.owner, name, saved_at, json.dumps(vars(summary)), digests, data),
            )
            drop_unused_roads(db, self.owner)
            (number,) = db.execute(
                "SELECT id FROM scenarios WHERE owner = ? AND name = ?", (self.owner, name)
            ).fetchone()
        return Saved(number, name, saved_at, summary)

    def add(self, scenario: Scenario, fallback_name: str) -> str:
        """Saves a scenario under its own name, numbered if that is taken."""
        name = (_printable(scenario.name) or _printable(fallback_name))[:LONGEST_NAME]
        with self.database.transaction() as db:
            name = self._free_name(db, tidy_name(name))
        return self.save(name, scenario).name

    def open(self, number: int) -> Scenario:
        return scenario_of(self._document(number))

    def file(self, number: int) -> bytes:
        return file_bytes(self._document(number))

    def road_bytes(self, number: int) -> int:
        with self.database.transaction() as db:
            return db.execute(
                "SELECT ifnull(sum(length(r.data)), 0) FROM scenarios AS s, json_each(s.road_maps) AS used "
                "JOIN road_maps AS r ON r.owner = s.owner AND r.digest = used.value WHERE s.owner = ? AND s.id = ?",
                (self.owner, number),
            ).fetchone()[0]

    def copy(self, number: int) -> str:
        with self.database.transaction(writing=True) as db:
            name = self._free_name(db, self._row(db, number)[0])
            db.execute(
                "INSERT INTO scenarios (owner, name, saved_at, summary, road_maps, document) "
                "SELECT owner, ?, ?, summary, road_maps, document FROM scenarios WHERE owner = ? AND id = ?",
                (name, time.time(), self.owner, number),
            )
        return name

    def rename(self, number: int, name: str) -> str:
        name = tidy_name(name)
        with self.database.transaction(writing=True) as db:
            if name != self._row(db, number)[0] and name in (taken := self._names(db)):
                raise NameTaken(name, taken[name])
            db.execute("UPDATE scenarios SET name = ? WHERE owner = ? AND id = ?", (name, self.owner, number))
        return name

    def delete(self, number: int) -> None:
        with self.database.transaction(writing=True) as db:
            db.execute("DELETE FROM scenarios WHERE owner = ? AND id = ?", (self.owner, number))
            drop_unused_roads(db, self.owner)

    def _document(self, number: int) -> dict[str, Any]:
        with self.database.transaction() as db:
            name, digests, document = self._row(db, number)
            roads = find_roads(db, self.owner, digests)
        return unpacked(document) | roads | {"name": name}

    def _row(self, db: sqlite3.Connection, number: int) -> tuple[str, str, bytes]:
        query = "SELECT name, road_maps, document FROM scenarios WHERE owner = ? AND id = ?"
        if row := db.execute(query, (self.owner, number)).fetchone():
            return row
        raise InputError(phrase("That scenario has been deleted."))

    def _names(self, db: sqlite3.Connection) -> dict[str, float]:
        """Gives the time at which each name was saved."""
        return dict(db.execute("SELECT name, saved_at FROM scenarios WHERE owner = ?", (self.owner,)))

    def _free_name(self, db: sqlite3.Connection, name: str) -> str:
        taken = self._names(db)
        numbered = (name[: LONGEST_NAME - len(f" ({n})")].rstrip() + f" ({n})" for n in count(2))
        return next(free for free in numbered if free not in taken) if name in taken else name


def tidy_name(name: str) -> str:
    name = _printable(name)
    if not name:
        raise InputError(phrase("The scenario needs a name. Type one."))
    if len(name) > LONGEST_NAME:
        raise InputError(phrase("A name may have at most {most} characters. Shorten it.", most=LONGEST_NAME))
    return name


def _printable(name: str) -> str:
    return " ".join("".join(" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in name).split())


def _summary(text: str) -> Summary | None:
    try:
        return Summary(**json.loads(text))
    except (ValueError, TypeError):
        return None
