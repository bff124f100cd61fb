"""Finds the compilers, and builds each workload's programs under target/bench."""
import hashlib
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from .workloads import BENCH, LANGUAGES, MOOL, PEERS, ROOT, BenchError, Row

OUT = ROOT / "target" / "bench"
CC = os.environ.get("CC", "cc")
SOURCES = {MOOL: "main.mool", "C": "main.c", "Rust": "main.rs", "parking_lot": "main.rs",
           "Go": "main.go", "Java": "Main.java"}
TOOLS = {"C": [CC], "Rust": ["rustc"], "parking_lot": ["cargo", "rustc"], "Go": ["go"],
         "Java": ["javac", "java"]}
VERSIONS = {"C": [CC, "--version"], "Rust": ["rustc", "--version"], "Go": ["go", "version"],
            "Java": ["java", "--version"]}

Command = list[str | Path]


@dataclass(frozen=True)
class Contestant:
    name: str
    # What is timed.
    command: Command
    # For a compiler: the source, which changes before each run to defeat caches.
    source: Path | None = None
    # For a compiler: runs the program, to show that the twins agree.
    product: Command | None = None


class Builder:
    def __init__(self, moolc: Path | None, only: list[str] | None) -> None:
        OUT.mkdir(parents=True, exist_ok=True)
        if moolc is None:
            run(["cargo", "build", "--release", "--quiet", "--package", "moolc"])
        self.moolc = (moolc or ROOT / "target/release/moolc").resolve()
        self.launcher = OUT / "launch"
        run([CC, "-O2", BENCH / "harness/launch.c", "-o", self.launcher])
        self.go = Path("go")
        self.missing: list[str] = []
        wanted = [peer for peer in PEERS if only is None or peer in only]
        self.languages = [MOOL, *filter(self.prepare, wanted)]

    def prepare(self, peer: str) -> bool:
        """Whether the peer can be built here. If not, notes why."""
        for tool in TOOLS[peer]:
            if shutil.which(tool) is None:
                self.missing.append(f"{peer} (`{tool}` is not installed)")
                return False
        if peer == "Go":
            # The `go` on the PATH may be a wrapper script, whose time is not Go's.
            self.go = Path(run(["go", "env", "GOROOT"]).strip()) / "bin/go"
        if peer == "parking_lot":
            try:
                run(["cargo", "build", "--release", "--locked", "--package", "parking_lot",
                     "--manifest-path", BENCH / "peers/Cargo.toml", "--target-dir", OUT / "peers"])
            except BenchError:
                self.missing.append("parking_lot (cargo could not fetch or build it)")
                return False
        return True

    def versions(self) -> list[str]:
        return [run(VERSIONS[peer]).splitlines()[0] for peer in self.languages if peer in VERSIONS]

    def contestants(self, row: Row) -> list[Contestant]:
        out = OUT / (row.name if row.generator else row.folder.name)
        out.mkdir(exist_ok=True)
        if row.generator:
            run([sys.executable, row.folder / row.generator, out, *row.args])
        found = []
        for language in filter(self.languages.__contains__, LANGUAGES):
            source = (out if row.generator else row.folder) / SOURCES[language]
            # Only programs that take their locks from peers/locks.rs have this variant.
            if source.exists() and (language != "parking_lot" or "mod locks" in source.read_text()):
                found.append(self.contestant(row, language, source, out))
        if row.baseline_args is not None:
            found.append(Contestant(row.baseline_name, [out / MOOL, *row.baseline_args]))
        return found

    def contestant(self, row: Row, language: str, source: Path, out: Path) -> Contestant:
        program = out / language
        start: Command = ["java", "-cp", program, "Main"] if language == "Java" else [program]
        if row.measure not in ("build", "check"):
            build_if_changed(self.build_command(language, source, program), source, program)
            return Contestant(language, [*start, *row.args])
        if source.parent != out:
            source = Path(shutil.copy(source, out))
        if language == MOOL and row.measure == "check":
            return Contestant(language, [self.moolc, "check", source], source)
        if language == "Go":
            # Go compiles its standard library once, on first use. That is not this build's cost.
            run([self.go, "build", "fmt", "os", "strconv", "strings", "sync"])
        return Contestant(language, self.build_command(language, source, program), source, start)

    def build_command(self, language: str, source: Path, program: Path) -> Command:
        rust: Command = ["rustc", "-O", "--edition", "2024", source, "-o", program]
        crates = OUT / "peers/release"
        commands: dict[str, Command] = {
            MOOL: [self.moolc, "build", source, "-o", program],
            "C": [CC, "-O2", "-pthread", source, "-o", program, "-lm"],
            "Rust": rust,
            "parking_lot": [*rust, "--cfg", "parking_lot", "-L", crates / "deps",
                            "--extern", f"parking_lot={crates}/libparking_lot.rlib"],
            "Go": [self.go, "build", "-o", program, source],
            "Java": ["javac", "-d", program, source],
        }
        return commands[language]


def build_if_changed(command: Command, source: Path, program: Path) -> None:
    compiler = Path(shutil.which(command[0]) or command[0])
    shared = sorted(path for path in (BENCH / "peers").iterdir() if path.is_file())
    inputs = [repr(command), compiler.stat().st_mtime_ns, [path.read_text() for path in shared]]
    digest = hashlib.sha256(repr(inputs).encode() + source.read_bytes()).hexdigest()
    stamp = program.with_suffix(".stamp")
    if not (program.exists() and stamp.exists() and stamp.read_text() == digest):
        run(command)
        stamp.write_text(digest)


def run(command: Command) -> str:
    words = " ".join(map(str, command))
    try:
        done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    except OSError as error:
        raise BenchError(f"cannot run {words}: {error.strerror}") from None
    if done.returncode != 0:
        raise BenchError(f"{words} failed with status {done.returncode}\n{done.stderr}")
    return done.stdout
