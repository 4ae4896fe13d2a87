"""Which designs are wanted and which are saved, worked out on the local disk, not in memory.

The database is this process's own scratch file. SQLite never touches the sweep's folder, where
its locks could not be trusted.
"""

import sqlite3
from collections.abc import Iterator
from itertools import repeat
from pathlib import Path
from typing import Any

from springfem.core.data import JsonObject
from springfem.sweeps import store
from springfem.sweeps.axes import Positions

_SCHEMA = """
    PRAGMA journal_mode = OFF;
    PRAGMA cache_size = -64000;
    CREATE TABLE wanted (position INTEGER PRIMARY KEY, key TEXT);
    CREATE TABLE missing (position INTEGER PRIMARY KEY, key TEXT);
    CREATE TABLE saved (key TEXT UNIQUE, block INTEGER, numbers TEXT, reason TEXT);
    CREATE TABLE blocks (block INTEGER PRIMARY KEY, status TEXT, columns TEXT, file TEXT, start);
"""
# A design that was once solved stays so; otherwise the latest attempt counts.
_SAVE = """
    INSERT INTO saved VALUES (?, ?, ?, ?) ON CONFLICT (key) DO UPDATE
    SET block = excluded.block, numbers = excluded.numbers, reason = excluded.reason
    WHERE (SELECT status FROM blocks WHERE block = saved.block) != 'ok'
"""
_JOINED = "wanted LEFT JOIN saved USING (key) LEFT JOIN blocks USING (block)"


class Index:
    def __init__(self, folder: Path) -> None:
        self._folder, self._read = folder, dict[Path, int]()
        self._database = sqlite3.connect("", check_same_thread=False)
        self._database.executescript(_SCHEMA)
        self._run = self._database.execute

    def __del__(self) -> None:
        self._database.close()

    def refresh(self) -> None:
        """Take in what any run has saved since the last time."""
        for path in store.log_files(self._folder):
            for block, start, end in store.read_blocks(path, self._read.get(path, 0)):
                about = block.status, ",".join(block.columns), path.name, start
                number = self._run("INSERT INTO blocks VALUES (NULL, ?, ?, ?, ?)", about).lastrowid
                cells = block.numbers or repeat(""), block.reasons or repeat("")
                self._database.executemany(_SAVE, zip(block.keys, repeat(number), *cells))
                self._read[path] = end

    def want(self, positions: Positions, keys: list[str]) -> None:
        rows = zip(positions.tolist(), keys, strict=True)
        self._database.executemany("INSERT INTO wanted VALUES (?, ?)", rows)

    def find_missing(self, retry_failed: bool) -> int:
        """A design that stands in several rows is missing once."""
        return self._run(
            f"INSERT INTO missing SELECT min(position), key FROM {_JOINED} "
            "WHERE status IS NULL OR (? AND status != 'ok') GROUP BY key ORDER BY 1",
            [retry_failed],
        ).rowcount

    def missing(self, count: int, after: int = -1, skip: int = 0) -> list[tuple[int, str]]:
        query = "SELECT * FROM missing WHERE position > ? ORDER BY position LIMIT ? OFFSET ?"
        return self._run(query, [after, count, skip]).fetchall()

    def layouts(self) -> dict[str, list[str]]:
        """The sets of columns among the wanted designs, each with its names."""
        found = self._run("SELECT DISTINCT columns FROM blocks WHERE columns != ''").fetchall()
        if len(found) > 1:  # some may be of other studies, and finding out takes a pass
            found = self._run(
                f"SELECT DISTINCT columns FROM {_JOINED} WHERE columns != ''"
            ).fetchall()
        return {layout: layout.split(",") for (layout,) in found}

    def rows(self, count: int) -> Iterator[list[Any]]:
        """The wanted designs in their order, so many at a time."""
        cursor = self._run(
            "SELECT position, key, ifnull(status, 'pending'), columns, numbers, reason "
            f"FROM {_JOINED} ORDER BY position"
        )
        return iter(lambda: cursor.fetchmany(count), [])

    def result(self, key: str) -> JsonObject | None:
        """The design's stored result, if it has one."""
        query = "SELECT file, start FROM saved JOIN blocks USING (block) WHERE key = ?"
        found = self._run(query, [key]).fetchone()
        paths = {path.name: path for path in self._read}
        return found and store.read_stored_result(paths[found[0]], found[1])
