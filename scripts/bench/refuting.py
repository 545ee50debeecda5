#!/usr/bin/env python3
"""Compares refuting with an older build, side by side: campaigns in core-seconds, and the ten in seconds.

Both builds get the same sample of S4's cubes at 10 states: one job of one campaign folder.
"""

import json
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from measure import Run, parser, print_table, run
from table import PUBLISHED

SAMPLE_JOBS = 1000
SAMPLE_JOB = 7


def checked(finished: Run) -> Run:
    if finished.exit_code > 1:
        sys.exit(finished.stderr)
    return finished


def campaign_seconds(program: Path, name: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        runs = [
            run(program, "split", name, "--states", 9, "--jobs", 2, "-o", folder),
            *(run(program, "job", folder, job) for job in (1, 2)),
            run(program, "collect", folder, "--format", "json"),
        ]
    if runs[-1].result["verdict"] != "no-automaton":
        sys.exit("".join(finished.stderr for finished in runs))
    return sum(finished.core_seconds for finished in runs)


def sample(program: Path, folder: Path) -> tuple[float, set[int], int]:
    """The core-seconds, the cubes given up, and the number of cubes."""
    shutil.rmtree(folder / "results", ignore_errors=True)
    seconds = checked(run(program, "job", folder, SAMPLE_JOB)).core_seconds
    parts = json.loads((folder / "results" / f"{SAMPLE_JOB}.json").read_text())["parts"]
    return seconds, {part["cube"] for part in parts if part["status"] != "refuted"}, len(parts)


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("older", type=Path, help="the program to compare with")
    arguments.add_argument("--repeat", type=int, default=5, help="runs of the default search; the median counts")
    arguments.add_argument("--cube-timeout", type=float, default=30, help="in the sample")
    options = arguments.parse_args()
    programs: list[Path] = [options.older, options.program]
    rows, faults = [["", "older", "this build", "ratio"]], []

    def compare(label: str, seconds: list[float], least_ratio: float) -> None:
        ratio = seconds[0] / seconds[1]
        rows.append([label, *(f"{value:.3f}" for value in seconds), f"{ratio:.1f}"])
        if ratio < least_ratio:
            faults.append(f"{label}: the target is {least_ratio}")

    totals = [0.0, 0.0]
    for name in PUBLISHED:
        pairs = [
            [checked(run(program, "prove", name, "--format", "json")) for program in programs]
            for _ in range(options.repeat)
        ]
        medians = [statistics.median(pair[side].seconds for pair in pairs) for side in (0, 1)]
        older, newer = pairs[0]
        bounds = [finished.result["lower_bound"] for finished in pairs[0]]
        if older.states != newer.states or bounds[0] > bounds[1]:
            faults.append(f"{name}: another size, or a weaker bound")
        compare(f"{name}: {newer.states} states, bounds {bounds[0]} and {bounds[1]}", medians, 0)
        totals = [total + median for total, median in zip(totals, medians, strict=True)]
    compare("the ten", totals, 2)

    for name, least_ratio in (("S3", 2), ("S4", 5)):
        compare(f"{name} at 9 states", [campaign_seconds(program, name) for program in programs], least_ratio)

    with tempfile.TemporaryDirectory() as folder:
        split = ["split", "S4", "--states", 10, "--jobs", SAMPLE_JOBS, "--cube-timeout", options.cube_timeout]
        checked(run(options.program, *split, "-o", folder))
        (before, given_up_before, cubes), (now, given_up, _) = (sample(program, Path(folder)) for program in programs)
    compare(f"{cubes} cubes of S4 at 10 states, {len(given_up_before)} and {len(given_up)} given up", [before, now], 10)
    if given_up - given_up_before:
        faults.append("a cube is given up that the older build refutes")

    print_table(rows)
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
