#!/usr/bin/env python3
"""Compares two ways to refute a size, in core-seconds: a campaign, and a solver on the whole compact formula."""

import sys
import tempfile
from pathlib import Path

from measure import parser, print_table, run

QUESTIONS = [("S1", 6), ("Phi2", 7), ("Phi2", 8), ("S3", 9), ("S4", 9)]


def campaign_seconds(program: Path, name: str, states: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        runs = [
            run(program, "split", name, "--states", states, "--jobs", 1, "-o", folder),
            run("sh", Path(folder) / "jobs.txt"),
            run(program, "collect", folder, "--format", "json"),
        ]
    if runs[-1].result["verdict"] != "no-automaton":
        sys.exit("".join(finished.stderr for finished in runs))
    return sum(finished.core_seconds for finished in runs)


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--solver", default="kissat")
    arguments.add_argument("--timeout", type=float, default=60, help="for the solver")
    options = arguments.parse_args()
    rows = [["", "whole formula", "campaign"]]
    for name, states in QUESTIONS:
        flags = ["--states", states, "--solver", options.solver, "--timeout", options.timeout, "--format", "json"]
        whole = run(options.program, "prove", name, *flags)
        if whole.result["verdict"] not in ("no-automaton", "unknown"):
            sys.exit(whole.stderr)
        seconds = f"{whole.core_seconds:.1f}" if whole.result["verdict"] != "unknown" else f"> {options.timeout:.0f}"
        rows.append([f"{name} at {states} states", seconds, f"{campaign_seconds(options.program, name, states):.2f}"])
    print_table(rows)


if __name__ == "__main__":
    main()
