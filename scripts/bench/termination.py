"""Times `decide` on J, and beside NaTT on rules from a table, on random ones, or on a corpus of ARI files."""

import csv
import random
import re
import statistics
import sys
import tempfile
from pathlib import Path

import measure

Term = str | tuple["Term", "Term"]
VARIABLES = "xyzwvu"


def parse(text: str) -> Term:
    open_terms: list[Term | None] = [None]
    for word in re.findall(r"\w+|[()]", text):
        if word == "(":
            open_terms.append(None)
            continue
        part = open_terms.pop() if word == ")" else word
        assert part is not None
        function = open_terms.pop()
        open_terms.append(part if function is None else (function, part))
    assert open_terms[0] is not None
    return open_terms[0]


def ari(rule: str) -> str:
    """The rule's combinator must be Z."""

    def prefix(term: Term) -> str:
        return f"(@ {prefix(term[0])} {prefix(term[1])})" if isinstance(term, tuple) else term

    left, right = (prefix(parse(side)) for side in rule.split("->"))
    return f"(format TRS) (fun @ 2) (fun Z 0) (rule {left} {right})"


def xtc(problem: str) -> str:
    """From ARI, which NaTT does not read. Names become numbers, so none needs escaping."""
    words = [word for word in re.findall(r";.*|\|[^|]*\||[()]|[^\s();|]+", problem) if not word.startswith(";")]
    arities: dict[str, str] = {}
    numbers: dict[str, int] = {}
    rules: dict[bool, list[str]] = {False: [], True: []}
    words.reverse()

    def name(word: str) -> str:
        return f"n{numbers.setdefault(word.strip('|'), len(numbers))}"

    def term() -> str:
        is_applied = words[-1] == "("
        if is_applied:
            words.pop()
        head, arguments = name(words.pop()), ""
        while is_applied and words[-1] != ")":
            arguments += f"<arg>{term()}</arg>"
        if is_applied:
            words.pop()
        return f"<funapp><name>{head}</name>{arguments}</funapp>" if head in arities else f"<var>{head}</var>"

    while words:
        word = words.pop()
        if word == "format" and words[-1] != "TRS":
            raise ValueError(f"the format {words[-1]} is not supported")
        if word == "fun":
            symbol = name(words.pop())
            arities[symbol] = words.pop()
        elif word == "rule":
            rule = f"<rule><lhs>{term()}</lhs><rhs>{term()}</rhs></rule>"
            rules[words[-2:] == ["0", ":cost"]].append(rule)
    weak = f"<relrules>{''.join(rules[True])}</relrules>" if rules[True] else ""
    symbols = "".join(f"<funcsym><name>{one}</name><arity>{arity}</arity></funcsym>" for one, arity in arities.items())
    return (
        f'<?xml version="1.0"?><problem type="termination"><trs><rules>{"".join(rules[False])}{weak}</rules>'
        f"<signature>{symbols}</signature></trs><strategy>FULL</strategy></problem>"
    )


def random_rule(source: random.Random) -> str:
    """With 4 to 6 variables, and more leaves than that. It may erase."""

    def tree(leaves: int) -> str:
        if leaves == 1:
            return source.choice(variables)
        on_left = source.randrange(1, leaves)
        return f"({tree(on_left)} {tree(leaves - on_left)})"

    variables = VARIABLES[: source.randint(4, 6)]
    return f"Z {' '.join(variables)} -> {tree(len(variables) + source.randint(1, 3))}"


def decide(program: Path, problem: str | Path, limit: float) -> tuple[str, float]:
    run = measure.run(program, "decide", problem, "--threads", 1, "--timeout", limit, "--format", "json")
    return run.result["verdict"], run.seconds


def natt(program: Path, problem: str | Path, limit: float) -> tuple[bool, float]:
    """Converting the problem is not timed."""
    with tempfile.NamedTemporaryFile("w", suffix=".xml") as file:
        file.write(xtc(problem.read_text("utf-8-sig") if isinstance(problem, Path) else ari(problem)))
        file.flush()
        run = measure.run("timeout", limit, program, file.name)
    return "YES" in run.stdout.split(), run.seconds


def main() -> None:
    parser = measure.parser(__doc__)
    parser.add_argument("--natt", type=Path, help="NaTT.exe, which needs z3")
    parser.add_argument("--rules", type=Path, help="a CSV table; its `rule`s that have a `terminates_by` are tried")
    parser.add_argument("--random", type=int, default=0, metavar="COUNT", help="try so many random rules")
    parser.add_argument("--corpus", type=Path, nargs=2, metavar=("FOLDER", "ANSWERS"), help="as for corpus.py")
    parser.add_argument("--every", type=int, default=1, metavar="K", help="only every K-th that terminates")
    parser.add_argument("--timeout", type=float, default=5)
    options = parser.parse_args()
    # Some strings have thousands of letters.
    sys.setrecursionlimit(100_000)

    runs = [decide(options.program, "J", options.timeout) for _ in range(5)]
    print(f"J: {runs[0][0]}, in {statistics.median(seconds for _, seconds in runs):.2f} s")
    source = random.Random(1)
    problems: list[str | Path] = [random_rule(source) for _ in range(options.random)]
    if options.rules:
        with options.rules.open() as table:
            problems += [row["rule"] for row in csv.DictReader(table) if row["terminates_by"]]
    if options.corpus:
        folder, answers = options.corpus
        problems += [folder / problem for problem in measure.known_answers(answers, ",YES$", options.every)]
    own, shared, other = [], [], 0
    for problem in problems:
        verdict, seconds = decide(options.program, problem, options.timeout)
        is_yes, its_seconds = natt(options.natt, problem, options.timeout) if options.natt else (False, 0)
        if verdict == "error" or (verdict == "non-terminating" and (is_yes or isinstance(problem, Path))):
            sys.exit(f"{problem}: {'WRONG ANSWER' if verdict == 'non-terminating' else verdict}")
        other += is_yes
        if verdict == "terminating":
            own.append(seconds)
            shared += [(seconds, its_seconds)] * is_yes
        elif is_yes or not options.random:
            print(f"{verdict}: {problem}", flush=True)
    if own:
        median = statistics.median(own)
        print(f"neverhalt: {len(own)} of {len(problems)}, median {median:.4f} s, most {max(own):.2f} s")
    if shared:
        ours, its = (statistics.median(times) for times in zip(*shared, strict=True))
        print(f"NaTT: {other}; on the {len(shared)} of both, medians {ours:.4f} s and {its:.4f} s, {ours / its:.3f}")


if __name__ == "__main__":
    main()
