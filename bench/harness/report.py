"""Words and tables for the results."""
import os
import platform
import re
from pathlib import Path
from statistics import geometric_mean

from .measure import Result
from .workloads import GROUPS, LANGUAGES, MOOL, ROOT, BenchError

PAGE = ROOT / "docs/performance.md"
BEGIN, END = "<!-- bench/run --update-docs: begin -->", "<!-- bench/run --update-docs: end -->"
HEADINGS = {"locks": "Locks", "threads": "Threads, await and channels",
            "sequential": "Sequential code", "compiler": "Compile time"}


def plain(result: Result) -> str:
    lines = [f"{result.row.name}: {result.row.title}: {ratio(result)} (goal: {goal(result)})"]
    for name, samples in result.samples.items():
        spread = f"{duration(min(samples.seconds))} to {duration(max(samples.seconds))}"
        lines.append(f"  {name:12} {duration(result.seconds(name)):>9}  {spread:22}"
                     f"{megabytes(result.peak_bytes(name)):>8} MB")
    return "\n".join(lines)


def summary(results: list[Result]) -> list[str]:
    lines = []
    kernels = [it for it in results if it.row.group == "sequential" and it.rival() == "Rust"]
    for peer in ("Rust", "Go", "Java"):
        ratios = [kernel.ratio(peer) for kernel in kernels if peer in kernel.samples]
        if ratios:
            lines.append(f"Over {len(ratios)} sequential kernels, Mool takes {geometric_mean(ratios):.2f}"
                         f" of {peer}'s time (geometric mean), and at worst {max(ratios):.2f}.")
    if kernels:
        worst = max(kernel.peak_bytes(MOOL) / kernel.peak_bytes("Rust") for kernel in kernels)
        lines.append(f"Its peak memory in them is at worst {worst:.2f} of Rust's.")
    missed = [result.row.name for result in results if result.met() is False]
    if missed:
        lines.append(f"Goals missed: {', '.join(missed)}.")
    return lines


def update_page(results: list[Result], versions: list[str], missing: list[str], load: float) -> None:
    rounds = max(len(result.samples[MOOL].seconds) for result in results)
    lines = [f"Medians of up to {rounds} rounds on {hardware()}.",
             f"The load average was {load:.1f} at the start.", f"Peers: {'; '.join(versions)}."]
    lines += [f"Not measured: {peer}." for peer in missing]
    lines += ["", *summary(results)]
    for group in GROUPS:
        if members := [result for result in results if result.row.group == group]:
            lines += ["", f"### {HEADINGS[group]}", "", *table(members)]
    before, begin, rest = PAGE.read_text().partition(BEGIN)
    _, end, after = rest.partition(END)
    if not end:
        raise BenchError(f"{PAGE} has lost its lines {BEGIN} and {END}")
    PAGE.write_text("\n".join([before + begin, *lines, end + after]))


def table(results: list[Result]) -> list[str]:
    languages = [name for name in LANGUAGES if any(name in result.samples for result in results)]
    rows = [["Workload", "Ratio (spread)", "Goal", *languages], ["---"] * (3 + len(languages))]
    for result in results:
        cells = [f"{duration(result.seconds(name))}, {megabytes(result.peak_bytes(name))} MB"
                 if name in result.samples else "" for name in languages]
        rows.append([f"`{result.row.name}`: {result.row.title}", ratio(result), goal(result), *cells])
    return [f"| {' | '.join(row)} |" for row in rows]


def ratio(result: Result) -> str:
    rival = result.rival()
    if rival is None:
        seconds = result.samples[MOOL].seconds
        return f"{duration(result.seconds(MOOL))} ({duration(min(seconds))} to {duration(max(seconds))})"
    least, most = result.spread(rival)
    return f"{fraction(result.ratio(rival))} of {rival} ({fraction(least)} to {fraction(most)})"


def fraction(value: float) -> str:
    return f"{value:.{2 if value >= 0.02 else 3}f}"


def goal(result: Result) -> str:
    row = result.row
    bound = duration(row.limit) if row.limit is not None else row.target
    verdict = {True: ", met", False: ", MISSED", None: ""}[result.met()]
    return "none" if bound is None else f"{bound}{verdict}"


def duration(seconds: float) -> str:
    if seconds >= 1:
        return f"{seconds:.2f} s"
    return f"{seconds * 1e3:.{0 if seconds >= 0.1 else 1 if seconds >= 0.001 else 2}f} ms"


def megabytes(count: float) -> str:
    return f"{count / 1e6:.{0 if count >= 1e7 else 1}f}"


def hardware() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    release = platform.release().partition("-")[0]
    name = f"{model[1]} " if model else ""
    return f"{len(os.sched_getaffinity(0))} {name}cores ({platform.machine()}, Linux {release})"
