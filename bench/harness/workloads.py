"""Reads bench/workloads.

A workload is a folder with one program in each language (main.mool, main.c, main.rs, main.go,
Main.java) and a workload.toml. That holds a `[[row]]` for each line of the report, with the
fields of `Row`; keys at its top apply to every row. All the programs must print the same.
"""
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

BENCH = Path(__file__).resolve().parent.parent
ROOT = BENCH.parent
MOOL = "Mool"
PEERS = ["C", "Rust", "parking_lot", "Go", "Java"]
LANGUAGES = [MOOL, *PEERS]
GROUPS = ["locks", "threads", "sequential", "compiler"]


class BenchError(Exception):
    """Something that stops the run, in words for its user."""


@dataclass(frozen=True)
class Row:
    folder: Path
    name: str
    title: str
    # One of GROUPS.
    group: str
    args: list[str] = field(default_factory=list)
    # time, cpu: the wall or processor time of the whole process.
    # reported: nanoseconds that the program prints as its last line.
    # build, check: the time to compile the program; Mool only checks it for the second.
    measure: Literal["time", "cpu", "reported", "build", "check"] = "time"
    # The ratio is to the fastest of these; other peers are shown beside it.
    against: list[str] = field(default_factory=lambda: PEERS)
    # The highest ratio that meets the goal.
    target: float | None = None
    # A goal in seconds, for a row where a ratio says little.
    limit: float | None = None
    # Makes the ratio one to Mool itself, run with these arguments.
    baseline_args: list[str] | None = None
    baseline_name: str = "baseline"
    # A script in the folder that writes the programs: `SCRIPT OUTPUT_FOLDER ARGS...`.
    generator: str | None = None
    # For a row whose peers are slow.
    most_rounds: int | None = None
    # Rows are shown by group, then by this, then by folder.
    position: int = 0

    def matches(self, names: list[str]) -> bool:
        return not names or any(name in (self.name, self.folder.name, self.group) for name in names)


def load() -> list[Row]:
    rows = []
    for path in sorted((BENCH / "workloads").glob("*/workload.toml")):
        shared = {"folder": path.parent, "name": path.parent.name, **tomllib.loads(path.read_text())}
        for own in shared.pop("row", [{}]):
            try:
                rows.append(Row(**{**shared, **own}))
            except TypeError as error:
                raise BenchError(f"{path}: {error}") from None
            if rows[-1].group not in GROUPS:
                raise BenchError(f"{path}: the group must be one of {', '.join(GROUPS)}")
    return sorted(rows, key=lambda row: (GROUPS.index(row.group), row.position))
