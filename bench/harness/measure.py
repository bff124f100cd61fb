"""Runs a row's programs in turn, round after round, and checks that they agree."""
import time
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median

from .toolchains import Contestant, run
from .workloads import MOOL, BenchError, Row


@dataclass
class Samples:
    seconds: list[float] = field(default_factory=list)
    peak_bytes: list[int] = field(default_factory=list)


@dataclass
class Result:
    row: Row
    samples: dict[str, Samples]

    def seconds(self, name: str) -> float:
        return median(self.samples[name].seconds)

    def peak_bytes(self, name: str) -> float:
        return median(self.samples[name].peak_bytes)

    def rival(self) -> str | None:
        """The fastest of those that the ratio is to, if the goal is a ratio and any of them ran."""
        if self.row.limit is not None:
            return None
        names = self.row.against if self.row.baseline_args is None else [self.row.baseline_name]
        return min((name for name in names if name in self.samples), key=self.seconds, default=None)

    def ratio(self, rival: str) -> float:
        return self.seconds(MOOL) / self.seconds(rival)

    def spread(self, rival: str) -> tuple[float, float]:
        """The least and greatest ratio within a round."""
        rounds = zip(self.samples[MOOL].seconds, self.samples[rival].seconds)
        ratios = [ours / theirs for ours, theirs in rounds]
        return min(ratios), max(ratios)

    def met(self) -> bool | None:
        rival = self.rival()
        if self.row.limit is not None:
            return self.seconds(MOOL) <= self.row.limit
        if rival is None or self.row.target is None:
            return None
        return self.ratio(rival) <= self.row.target


def row(row: Row, contestants: list[Contestant], rounds: int, launcher: Path) -> Result:
    result = Result(row, {contestant.name: Samples() for contestant in contestants})
    outputs: dict[str, str] = {}
    for number in range(min(rounds, row.most_rounds or rounds)):
        # A different program goes first each round.
        first = number % len(contestants)
        for contestant in contestants[first:] + contestants[:first]:
            output = once(row, contestant, launcher, result.samples[contestant.name])
            if output is not None and contestant.name != row.baseline_name:
                outputs.setdefault(output, contestant.name)
            if len(outputs) > 1:
                shown = "".join(f"\n{name}:\n{text[:400]}" for text, name in outputs.items())
                raise BenchError(f"the programs of {row.name} disagree{shown}")
    return result


def once(row: Row, contestant: Contestant, launcher: Path, samples: Samples) -> str | None:
    """Adds a sample. Gives the program's output, if it has one to compare."""
    if contestant.source:
        with contestant.source.open("a") as source:
            source.write(f"// {time.time_ns()}\n")
    output, _, usage = run([launcher, *contestant.command]).rstrip("\n").rpartition("\n")
    wall, processor, peak = usage.split()
    seconds = float(processor if row.measure == "cpu" else wall)
    if row.measure == "reported":
        output, _, nanos = output.rstrip("\n").rpartition("\n")
        seconds = int(nanos) / 1e9
    samples.seconds.append(seconds)
    samples.peak_bytes.append(int(peak))
    if contestant.source:
        return run(contestant.product) if contestant.product else None
    return output
