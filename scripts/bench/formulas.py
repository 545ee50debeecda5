#!/usr/bin/env python3
"""Times Kissat on formulas with `neverhalt compare`, which checks every model. It resumes from its folder."""

import csv
import math
import statistics
import subprocess
from dataclasses import dataclass
from pathlib import Path

from measure import ROOT, parser, print_table


@dataclass
class Result:
    answer: str
    seconds: float
    """Infinite without an answer."""
    megabytes: float


def compare(
    program: Path, formulas: list[Path], solvers: list[str], timeout: float, folder: Path
) -> dict[str, list[Result]]:
    """For each formula's name, the results in the order of the solvers."""
    options = [word for solver in solvers for word in ("--solver", solver)]
    command = [program, "compare", *formulas, *options, "--timeout", timeout, "-o", folder]
    subprocess.run([str(word) for word in command], check=True, stdout=subprocess.DEVNULL)
    results: dict[str, dict[str, Result]] = {}
    with (folder / "results.csv").open() as table:
        for row in csv.DictReader(table):
            seconds = float(row["seconds"]) if row["answer"] in ("SAT", "UNSAT") else math.inf
            name = Path(row["formula"]).name.split(".")[0]
            results.setdefault(name, {})[row["solver"]] = Result(row["answer"], seconds, float(row["peak_mb"]))
    return {name: [by_solver[solver] for solver in solvers] for name, by_solver in results.items()}


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("formulas", nargs="+", type=Path)
    arguments.add_argument("--seeds", type=int, default=1, help="the first is Kissat's default")
    arguments.add_argument("--timeout", type=float, default=60)
    arguments.add_argument("--folder", type=Path, default=ROOT / "target/bench-formulas")
    options = arguments.parse_args()
    solvers = ["kissat", *(f"kissat --seed={seed}" for seed in range(1, options.seeds))]

    def shown(seconds: float) -> str:
        return f"{seconds:.2f}" if seconds < math.inf else f"> {options.timeout:.0f}"

    rows = [["", "answer", "median seconds", "by seed", "MB"]]
    for name, runs in compare(options.program, options.formulas, solvers, options.timeout, options.folder).items():
        median, each = statistics.median(run.seconds for run in runs), ", ".join(shown(run.seconds) for run in runs)
        fastest = min(runs, key=lambda run: run.seconds)
        rows.append([name, fastest.answer, shown(median), each, f"{max(run.megabytes for run in runs):.0f}"])
    print_table(rows)


if __name__ == "__main__":
    main()
