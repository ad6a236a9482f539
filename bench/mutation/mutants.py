"""Finds the places to mutate in a C file, and rewrites it so that a switch turns each on."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

DROPPED_CALLS = {
    "wakeup": r"\w*cond_(signal|broadcast|wake_later)|sem_post|lcr_wakers_call|lcr_wakeups_deliver"
    r"|\w*wake_(all|submitters)|wake|eventfd_write",
    "interrupt": r"lcr_thread_interrupt|lcr_interrupt_restore|interrupt_\w+",
    "join": r"pthread_join|lcr_thread_join\w*|join_\w+",
    "unlock": r"pthread_mutex_unlock|unlock",
    "close": r"f?close|lcr_close_descriptor|lcr_\w+_close|close_(file|output)",
}
FALLIBLE = (
    r"malloc|calloc|realloc\w*|strn?dup|f?open\w*|fdopen|eventfd|pthread_create|rename\w*|f?close"
    r"|f\w*sync|atexit|tsearch"
)
ARGUMENTS = r"\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)"


@dataclass(frozen=True)
class Site:
    """The text from `start` to `end` is wrapped in `before` and `after`, where @ is the switch."""

    operator: str
    start: int
    end: int
    before: str
    after: str


@dataclass(frozen=True)
class Mutant:
    number: int
    name: str  # FILE:FUNCTION:OPERATOR:N, which outlasts edits to other functions
    operator: str
    line: int
    text: str


def without_prose(source: str) -> str:
    """Blanks comments and literals, and keeps every offset."""
    prose = r'/\*.*?\*/|"(?:\\.|[^"\\])*"|\'(?:\\.|[^\'\\])*\''
    return re.sub(prose, lambda found: re.sub(r"[^\n]", " ", found[0]), source, flags=re.S)


def end_of_brackets(code: str, start: int) -> int:
    depth = 0
    for at in range(start, len(code)):
        depth += (code[at] in "({") - (code[at] in ")}")
        if depth == 0:
            return at + 1
    raise ValueError(f"the bracket at offset {start} is never closed")


def functions(code: str) -> Iterator[tuple[str, int, int]]:
    """The name and the body of each. Only a definition begins in the first column and has both."""
    for found in re.finditer(rf"^\w[^;{{}}=#]*?(\w+){ARGUMENTS} \{{", code, flags=re.M):
        yield found[1], found.end() - 1, end_of_brackets(code, found.end() - 1)


def dropped_calls(body: str) -> Iterator[Site]:
    for operator, names in DROPPED_CALLS.items():
        for call in re.finditer(rf"(?<![\w.>])(?:{names}){ARGUMENTS}", body):
            if body[: call.start()].rstrip()[-1] in ";{}:" and body[call.end()] == ";":
                yield Site(operator, call.start(), call.end() + 1, "if (!@) { ", " }")
            else:
                yield Site(operator, call.start(), call.end(), "(@ ? 0 : ", ")")


def dropped_checks(body: str) -> Iterator[Site]:
    """Tests in an `if` of a status, or of what a fallible call of the C library gave."""
    results = re.findall(rf"([\w>.-]+) =\s+(?:{FALLIBLE})\(", body)
    subject = "|".join([rf"(?:{FALLIBLE}){ARGUMENTS}", *(re.escape(name) for name in results)])
    operand = rf"[\w>.-]+(?:{ARGUMENTS})?"
    fails = rf"(?:{subject}) (?:== NULL|[<] 0|!= 0)|{operand} != LCR_OK"
    succeeds = rf"(?:{subject}) (?:!= NULL|>= 0|== 0)|{operand} == LCR_OK"
    for keyword in re.finditer(r"\bif \(", body):
        end = end_of_brackets(body, keyword.end() - 1)
        for pattern, after in ((fails, ") && !@)"), (succeeds, ") || @)")):
            for test in re.compile(rf"(?<![\w.>])(?:{pattern})").finditer(body, keyword.end(), end):
                yield Site("error-check", test.start(), test.end(), "((", after)


def single_waits(body: str) -> Iterator[Site]:
    for keyword in re.finditer(r"\bwhile \(", body):
        end = end_of_brackets(body, keyword.end() - 1)
        if body[end : end + 2] == " {":
            loop = body[keyword.start() : end_of_brackets(body, end + 1)]
            if re.search(r"\b(\w*cond_wait\w*|sem_wait|wait_once|await_\w+)\(", loop):
                before, after = "for (int again_ = 0; ", " && !(again_++ && @);)"
                yield Site("while-to-if", keyword.end() - 1, end, before, after)


def mutate(file: str, source: str, first_number: int) -> tuple[str, list[Mutant]]:
    """The new source has the lines of the old one."""
    code = without_prose(source)
    mutants: list[Mutant] = []
    insertions: list[tuple[int, int, str]] = []  # at one offset, outer text goes further out
    for function, start, end in functions(code):
        body = code[start:end]
        seen: Counter[str] = Counter()
        sites = [*dropped_calls(body), *dropped_checks(body), *single_waits(body)]
        for site in sorted(sites, key=lambda each: each.start):
            number = first_number + len(mutants)
            seen[site.operator] += 1
            begins, ends = start + site.start, start + site.end
            mutants.append(
                Mutant(
                    number,
                    f"{file}:{function}:{site.operator}:{seen[site.operator]}",
                    site.operator,
                    source.count("\n", 0, begins) + 1,
                    " ".join(source[begins:ends].split()),
                )
            )
            switch = f"mutant_is_on({number})"
            insertions.append((begins, begins - ends, site.before.replace("@", switch)))
            insertions.append((ends, -len(source) - begins, site.after.replace("@", switch)))
    for offset, _, text in sorted(insertions, reverse=True):
        source = source[:offset] + text + source[offset:]
    return source.replace("while for (", "for ("), mutants
