#!/usr/bin/env python3
"""Runs the same campaign on GNU parallel with one worker and with two."""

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
    options = arguments.parse_args()

    seconds = []
    with tempfile.TemporaryDirectory() as folder:
        split = ["split", options.problem, "--states", options.states, "--jobs", options.jobs, "-o", folder]
        prepared = run(options.program, *split)
        if prepared.exit_code != 0:
            sys.exit(prepared.stderr)
        for workers in (1, 2):
            shutil.rmtree(Path(folder, "results"), ignore_errors=True)
            Path(folder, "certificate.json").unlink(missing_ok=True)
            finished = run(ROOT / "scripts/run-parallel", folder, "--jobs", workers)
            if "verdict: no" not in finished.stdout:
                sys.exit(finished.stdout + finished.stderr)
            print(f"workers: {workers}, {finished.stdout.splitlines()[1]}, {finished.seconds:.1f} s")
            seconds.append(finished.seconds)
    print(f"two workers are {seconds[0] / seconds[1]:.2f} times faster than one")
    if seconds[0] / seconds[1] < MIN_SPEEDUP:
        sys.exit(f"the target is {MIN_SPEEDUP}")


if __name__ == "__main__":
    main()
