"""Measures the rules by how many mutants of the reference library the audits catch."""

import argparse
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from fnmatch import fnmatchcase

import audits
from mutants import Mutant

GOAL = 0.95
HARMLESS = audits.HERE / "harmless.txt"


def read_harmless(mutants: list[Mutant]) -> set[str]:
    """Each line has a mutant's name and its reason."""
    lines = [line.split(maxsplit=1) for line in HARMLESS.read_text().splitlines()]
    entries = [words for words in lines if words and not words[0].startswith("#")]
    names = {mutant.name for mutant in mutants}
    for words in entries:
        if words[0] not in names or len(words) < 2:
            raise SystemExit(f"mutate: {HARMLESS}: {words[0]} is no mutant, or lacks its reason")
    return {words[0] for words in entries}


def print_row(label: str, fates: list[str]) -> None:
    counts = [len(fates), *map(fates.count, ("caught", "harmless", "missed"))]
    print(f"| {label} | {' | '.join(map(str, counts))} |")


def print_table(fates: dict[Mutant, str]) -> None:
    print("\n| Change | Mutants | Caught | Harmless | Missed |\n|---|---|---|---|---|")
    for operator in sorted({mutant.operator for mutant in fates}):
        print_row(operator, [fate for each, fate in fates.items() if each.operator == operator])
    print_row("all", list(fates.values()))


def main() -> int:
    parser = argparse.ArgumentParser(prog="./dev mutate", description=__doc__)
    parser.add_argument("globs", nargs="*", default=["*"], help="such as 'queue.c:*:wakeup:*'")
    globs: list[str] = parser.parse_args().globs
    every = audits.plant()
    harmless = read_harmless(every)
    chosen = [each for each in every if any(fnmatchcase(each.name, glob) for glob in globs)]
    if not chosen:
        parser.error("no mutant has such a name. Names look like " + every[0].name)
    fates: dict[Mutant, str] = {}
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        surveys = pool.map(lambda name: audits.survey(name, len(every)), audits.adapters())
        probes = [probe for survey in surveys for probe in survey]
        catchers = pool.map(lambda mutant: audits.catcher(mutant, probes), chosen)
        for mutant, adapter in zip(chosen, catchers):
            fate = "caught" if adapter else "harmless" if mutant.name in harmless else "missed"
            is_met = any(mutant.number in probe.met for probe in probes)
            detail = f"by reference/{adapter}" if adapter else "" if is_met else "never met"
            print(f"{fate:8} {mutant.name} (line {mutant.line}) {detail}".rstrip(), flush=True)
            fates[mutant] = fate
    print_table(fates)
    caught, missed = map(list(fates.values()).count, ("caught", "missed"))
    score = caught / (caught + missed) if missed else 1.0
    print(f"\nCaught: {caught / len(fates):.1%} of all, {score:.1%} of those that can do harm.")
    mislisted = [each.name for each in chosen if fates[each] == "caught" and each.name in harmless]
    for name in mislisted:
        print(f"mutate: {name} was caught, so take it out of {HARMLESS}", file=sys.stderr)
    return 0 if score >= GOAL and not mislisted else 1


if __name__ == "__main__":
    sys.exit(main())
