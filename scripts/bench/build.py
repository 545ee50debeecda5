#!/usr/bin/env python3
"""Times a fresh release build, and its embedded solver, against a baseline in the same run.

The baseline is this checkout with every crate fully optimised, and CaDiCaL compiled file by file as `cadical-sys`
does it. `--baseline` names another checkout instead.
"""

import argparse
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from measure import ROOT, Run, print_table, run

FORMULAS = [("P3", 5), ("D1", 6), ("Phi", 6), ("S1", 7), ("Phi2", 7)]


def plain_copy(folder: Path) -> Path:
    shutil.copytree(ROOT / "src", folder / "src")
    for name in ("Cargo.lock", "README.md"):
        shutil.copy(ROOT / name, folder)
    sections = (ROOT / "Cargo.toml").read_text().split("\n\n")
    kept = [section for section in sections if "[profile.release" not in section]
    (folder / "Cargo.toml").write_text("\n\n".join(kept))
    return folder


def build(checkout: Path, target: Path) -> Run:
    # Cargo finds its configuration from the working directory.
    command = 'cd "$1" && cargo build --release --locked --target-dir "$2"'
    built = run("sh", "-c", command, "sh", checkout, target)
    if built.exit_code != 0:
        sys.exit(built.stderr)
    return built


def solving_seconds(programs: list[Path], folder: Path, repeat: int) -> list[float]:
    """For each program, the sum of its median times. They take turns."""
    totals = [0.0 for _ in programs]
    for name, states in FORMULAS:
        cnf = folder / f"{name}.cnf.gz"
        run(programs[0], "encode", name, "--states", states, "-o", cnf)
        rounds = [[run(program, "solve", cnf, "--solver", "embedded") for program in programs] for _ in range(repeat)]
        for place, runs in enumerate(zip(*rounds, strict=True)):
            if any(one.exit_code not in (0, 1) for one in runs):
                sys.exit(runs[0].stderr)
            totals[place] += statistics.median(one.core_seconds for one in runs)
    return totals


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--baseline", type=Path, metavar="CHECKOUT")
    arguments.add_argument("--repeat", type=int, default=3, help="runs of the solver; the median counts")
    options = arguments.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        checkouts = [options.baseline or plain_copy(folder / "plain"), ROOT]
        targets = [folder / "baseline", folder / "ours"]
        builds = [build(checkout, target) for checkout, target in zip(checkouts, targets, strict=True)]
        solving = solving_seconds([target / "release/neverhalt" for target in targets], folder, options.repeat)
    measures = {
        "Build, seconds": [one.seconds for one in builds],
        "Build, core-seconds": [one.core_seconds for one in builds],
        "Solving, core-seconds": solving,
    }
    rows = [[label, f"{plain:.1f}", f"{ours:.1f}", f"{ours / plain:.2f}"] for label, (plain, ours) in measures.items()]
    print_table([["", "baseline", "this build", "ratio"], *rows])


if __name__ == "__main__":
    main()
