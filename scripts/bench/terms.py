#!/usr/bin/env python3
"""Measures a survey of the terms over S and K, and flow proofs for the ten combinators."""

import statistics
import sys

from measure import ROOT, parser, print_table, run

MIN_TERMS_PER_SECOND = 100_000
MAX_SECONDS_FOR_TEN = 1
RUNS = 3


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--leaves", type=int, default=9)
    options = arguments.parse_args()

    survey = [options.program, "survey", "Sxyz = xz(yz); Kxy = x", "--leaves", options.leaves, "--format", "json"]
    middle = sorted((run(*survey) for _ in range(RUNS)), key=lambda finished: finished.seconds)[RUNS // 2]
    counts = [str(middle.result[field]) for field in ("terms", "non_terminating", "unknown")]
    speed = middle.result["terms"] / middle.seconds
    header = ["terms", "non-terminating", "unknown", "s", "terms a second", "MB"]
    print_table([header, [*counts, f"{middle.seconds:.2f}", f"{speed:.0f}", f"{middle.megabytes:.0f}"]])

    rows, total = [["rule", "verdict", "s"]], 0.0
    for name in sorted(path.stem for path in (ROOT / "solutions").glob("*.svg")):
        runs = [run(options.program, "prove", name, "--method", "flow", "--format", "json") for _ in range(RUNS)]
        seconds = statistics.median(finished.seconds for finished in runs)
        rows.append([name, runs[0].result["verdict"], f"{seconds:.3f}"])
        total += seconds
    print()
    print_table([*rows, ["all", "", f"{total:.3f}"]])
    if any(verdict != "non-terminating" for _, verdict, _ in rows[1:]):
        sys.exit("a combinator has no flow proof")
    if speed < MIN_TERMS_PER_SECOND or total > MAX_SECONDS_FOR_TEN:
        sys.exit("too slow")


if __name__ == "__main__":
    main()
