#!/usr/bin/env python3
"""Runs the same campaign on GNU parallel with one worker and with two.

They take turns, and their total times are compared, since a shared machine's speed drifts.
"""

import shutil
import sys
import tempfile
from pathlib import Path

from measure import ROOT, parser, run

MIN_SPEEDUP = 1.7


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--problem", default="S3")
    arguments.add_argument("--states", type=int, default=9)
    arguments.add_argument("--jobs", type=int, default=48)
    arguments.add_argument("--repeat", type=int, default=3)
    options = arguments.parse_args()

    seconds: dict[int, list[float]] = {1: [], 2: []}
    with tempfile.TemporaryDirectory() as folder:
        split = ["split", options.problem, "--states", options.states, "--jobs", options.jobs, "-o", folder]
        prepared = run(options.program, *split)
        if prepared.exit_code != 0:
            sys.exit(prepared.stderr)
        for workers in [1, 2] * options.repeat:
            shutil.rmtree(Path(folder, "results"), ignore_errors=True)
            Path(folder, "certificate.json").unlink(missing_ok=True)
            finished = run(ROOT / "scripts/run-parallel", folder, "--jobs", workers)
            if "verdict: no" not in finished.stdout:
                sys.exit(finished.stdout + finished.stderr)
            print(f"workers: {workers}, {finished.stdout.splitlines()[1]}, {finished.seconds:.1f} s")
            seconds[workers].append(finished.seconds)
    speedup = sum(seconds[1]) / sum(seconds[2])
    print(f"two workers are {speedup:.2f} times faster than one")
    if speedup < MIN_SPEEDUP:
        sys.exit(f"the target is {MIN_SPEEDUP}")


if __name__ == "__main__":
    main()
