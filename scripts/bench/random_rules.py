#!/usr/bin/env python3
"""Compares the default search with the plain loop, on seeded random combinators.

The rules are distinct and non-erasing, with 3 or 4 variables, and one or two leaves more than that.
It fails if the default misses a proof of the loop, or if either's bound contradicts the other's proof.
"""

import random
import statistics
import sys
from concurrent.futures import ThreadPoolExecutor

from measure import Run, parser, print_table, run

MAX_STATES = 7


def tree(generator: random.Random, leaves: list[str]) -> str:
    if len(leaves) == 1:
        return leaves[0]
    cut = generator.randrange(1, len(leaves))
    argument = tree(generator, leaves[cut:])
    return f"{tree(generator, leaves[:cut])} {f'({argument})' if ' ' in argument else argument}"


def random_rules(seed: int, count: int) -> list[str]:
    generator = random.Random(seed)
    rules: dict[str, None] = {}
    while len(rules) < count:
        variables = list("xyzw"[: generator.choice([3, 4])])
        leaves = variables + generator.choices(variables, k=generator.choice([1, 2]))
        generator.shuffle(leaves)
        rules[f"Z {' '.join(variables)} -> {tree(generator, leaves)}"] = None
    return list(rules)


def disagreement(plain: Run, default: Run) -> str | None:
    if "error" in (plain.result["verdict"], default.result["verdict"]):
        return plain.stderr + default.stderr
    if plain.states and not default.states:
        return "the default finds no proof"
    for proof, bound in ((plain, default), (default, plain)):
        if proof.states and bound.result.get("lower_bound", 0) > proof.states:
            return "a lower bound contradicts a proof"
    return None


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--seed", type=int, default=1)
    arguments.add_argument("--count", type=int, default=200)
    arguments.add_argument("--solver", default="kissat")
    arguments.add_argument("--timeout", type=float, default=120, help="for each plain loop")
    arguments.add_argument("--effort", type=float, default=1, help="for the default search")
    arguments.add_argument("--parallel", type=int, default=2, help="rules at a time, each on one thread")
    options = arguments.parse_args()

    def compare(rule: str) -> tuple[Run, Run]:
        prove = [options.program, "prove", rule, "--format", "json"]
        loop = ["--encoding", "compact", "--solver", options.solver, "--max-states", MAX_STATES]
        return run(*prove, *loop, "--timeout", options.timeout), run(*prove, "--threads", 1, "--effort", options.effort)

    rules = random_rules(options.seed, options.count)
    with ThreadPoolExecutor(options.parallel) as pool:
        runs = list(pool.map(compare, rules))
    both = [(plain, default) for plain, default in runs if plain.states and default.states]
    counts = {
        "rules": len(rules),
        f"proved by the loop, up to {MAX_STATES} states": sum(bool(plain.states) for plain, _ in runs),
        "of those, proved by the default": len(both),
        "of those, with as few states": sum(plain.states == default.states for plain, default in both),
        "proved by the default only": sum(bool(default.states and not plain.states) for plain, default in runs),
        "loops that ran out of time": sum(plain.result["verdict"] == "unknown" for plain, _ in runs),
    }
    print_table([["", "count"], *([label, str(count)] for label, count in counts.items())])
    if both:
        ratio = statistics.geometric_mean(plain.seconds / default.seconds for plain, default in both)
        print(f"\nWhere both succeed, the default is {ratio:.1f} times faster (geometric mean).")
    faults = [f"{rule}: {disagreement(*pair)}" for rule, pair in zip(rules, runs, strict=True) if disagreement(*pair)]
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
