#!/usr/bin/env python3
"""Compares every method on the ten combinators, in one run.

A plain loop is timed as a whole, from M + 1 states up to its answer, with Kissat.
"""

import statistics
import sys

from measure import Run, parser, print_table, run

# The states and seconds in Table 1 of Nakano and Iwami (2024), for EZ and for sink automata.
PUBLISHED: dict[str, tuple[int | None, float | None, float | None]] = {
    "P": (4, 0.71, 0.22),
    "P3": (6, 11.5, 5.6),
    "D1": (6, 97.0, 32.6),
    "D2": (6, 96.6, 32.9),
    "Phi": (7, 260.6, 108.3),
    "S1": (7, 262.1, 111.6),
    "S2": (6, 81.6, 30.3),
    "Phi2": (9, None, 39268.4),
    "S3": (None, None, None),
    "S4": (None, None, None),
}
SMALL = list(PUBLISHED)[:7]
PLAIN_LOOPS = {
    "EZ, paper": ["--method", "ez", "--encoding", "paper"],
    "sink, paper": ["--encoding", "paper"],
    "sink, compact": ["--encoding", "compact"],
}


def cells(finished: Run) -> list[str]:
    if finished.result["verdict"] == "error":
        sys.exit(finished.stderr)
    return [f"{finished.seconds:.3f}" if finished.states else f"> {finished.seconds:.0f}", f"{finished.megabytes:.0f}"]


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--solver", default="kissat")
    arguments.add_argument("--timeout", type=float, default=300, help="for each plain loop")
    arguments.add_argument("--all", action="store_true", help="also run the plain loops on Phi2, S3 and S4")
    arguments.add_argument("--repeat", type=int, default=5, help="runs of the default search; the median counts")
    options = arguments.parse_args()

    rows = [["combinator", "method", "states", "variables", "clauses", "seconds", "MB", "published states, seconds"]]
    ratios, total = [], 0.0
    for name, (published_states, *published_seconds) in PUBLISHED.items():
        prove = [options.program, "prove", name, "--format", "json"]
        default = sorted((run(*prove) for _ in range(options.repeat)), key=lambda one: one.seconds)[options.repeat // 2]
        total += default.seconds
        for (method, flags), seconds in zip(PLAIN_LOOPS.items(), [*published_seconds, None], strict=True):
            states, measured = default.states, ["not run", ""]
            if name in SMALL or options.all:
                plain = run(
                    *prove, *flags, "--solver", options.solver, "--timeout", options.timeout, "--max-states", 11
                )
                states, measured = plain.states or states, cells(plain)
                if name in SMALL and method == "sink, paper":
                    ratios.append(plain.seconds / default.seconds)
            size = run(options.program, "encode", name, "--states", states, "--stats", *flags).stdout.split()[1::2]
            published = f"{published_states}, {seconds}" if seconds else ""
            rows.append([name, method, str(states), *(f"{int(count):,}" for count in size), *measured, published])
        rows.append([name, "**default**", str(default.states), "", "", *cells(default), ""])
        print(f"{name} is done", file=sys.stderr)
    print_table(rows)
    print(f"\nThe default search takes {total:.1f} s for all ten.")
    print(
        f"On the first seven it is {statistics.geometric_mean(ratios):.0f} times faster than the paper's sink encoding"
    )
    print("(geometric mean).")


if __name__ == "__main__":
    main()
