"""Audits a copy of the reference library that holds every mutant."""

import json
import os
import re
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from mutants import Mutant, mutate

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
LASTCALL = ROOT / "build/lastcall"
WORK = ROOT / "build/mutation"
FAILED = 1


@dataclass(frozen=True)
class Probe:
    """The scenarios of one rule on one adapter, and the mutants that they meet."""

    adapter: str
    rule: str
    runs: int
    met: frozenset[int]


def plant() -> list[Mutant]:
    shutil.rmtree(WORK, ignore_errors=True)
    shutil.copytree(ROOT / "targets/reference", WORK / "reference")
    shutil.copytree(ROOT / "targets/adapters/reference", WORK / "adapters/reference")
    mutants: list[Mutant] = []
    for path in sorted((WORK / "reference/src").glob("*.c")):
        source, found = mutate(path.name, path.read_text(), len(mutants))
        path.write_text(source)
        mutants += found
    return mutants


def adapters() -> list[str]:
    return sorted(path.stem for path in (WORK / "adapters/reference").glob("*.c"))


def run(adapter: str, options: list[str], settings: dict[str, str]) -> tuple[int, str]:
    path = WORK / f"adapters/reference/{adapter}.c"
    named = " ".join(re.findall(r"@sources (.*)", path.read_text())).split()
    sources = [path, HERE / "switch.c"]
    for name in named:
        sources += sorted((WORK / name).glob("*.c")) if (WORK / name).is_dir() else [WORK / name]
    flags = ["-D_GNU_SOURCE", f"-I{WORK}", f"-I{WORK}/reference/include"]
    flags += ["-include", str(HERE / "switch.h")]
    done = subprocess.run(
        [str(LASTCALL), "run", *map(str, sources), "--strict", "-j1", "-q", *options, "--", *flags],
        env={**os.environ, **settings},
        capture_output=True,
        text=True,
        check=False,
    )
    return done.returncode, done.stdout + done.stderr


def audit_unchanged(adapter: str, options: list[str], settings: dict[str, str]) -> dict[str, int]:
    """The runs of each rule that made any of its own."""
    report = WORK / f"{adapter}.json"
    status, output = run(adapter, [*options, "--json", str(report)], settings)
    if status != 0:
        raise SystemExit(f"mutate: reference/{adapter} does not pass with no mutant on:\n{output}")
    return {
        result["rule"]: result["schedules"]
        for result in json.loads(report.read_text())["results"]
        if result["verdict"] == "pass" and not result["rule"].startswith("process.")
    }


def survey(adapter: str, mutant_count: int) -> list[Probe]:
    """A mutant changes nothing before it is met, so a rule that never meets it cannot catch it."""
    marks = WORK / f"{adapter}.met"
    probes = []
    for rule in audit_unchanged(adapter, ["--schedules", "12"], {}):
        marks.write_bytes(bytes(mutant_count))
        runs = audit_unchanged(adapter, ["--scenario", f"{rule}/*"], {"MUTANTS_MET": str(marks)})
        met = frozenset(number for number, mark in enumerate(marks.read_bytes()) if mark)
        probes.append(Probe(adapter, rule, runs.get(rule, 0), met))
    return probes


def catcher(mutant: Mutant, probes: list[Probe]) -> str | None:
    """The first adapter whose audit fails. An inconclusive one has caught nothing."""
    meeting = [probe for probe in probes if mutant.number in probe.met]
    cost = {probe.adapter: 0 for probe in meeting}
    for probe in meeting:
        cost[probe.adapter] += probe.runs
    for adapter in sorted(cost, key=lambda name: (name not in mutant.name, cost[name])):
        scenarios = ",".join(f"{probe.rule}/*" for probe in meeting if probe.adapter == adapter)
        options = ["--scenario", scenarios, "--fail-fast", "--no-shrink"]
        if run(adapter, options, {"MUTANT": str(mutant.number)})[0] == FAILED:
            return adapter
    return None
