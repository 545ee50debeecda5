#!/usr/bin/env python3
"""Writes cnf/family.csv again, with each formula's hash and the times of MiniSat and Kissat. It resumes.

To add a formula, add a line with its name and its expected answer, and run `make bench-family`.
"""

import csv
import hashlib
import lzma
import math
import sys
from pathlib import Path

from formulas import compare
from measure import ROOT, parser

TABLE = ROOT / "cnf/family.csv"


def gbd_hash(formula: Path) -> str:
    """As the Global Benchmark Database has it: the MD5 of all literals and closing zeros, joined by single spaces."""
    with lzma.open(formula) as lines:
        return hashlib.md5(b" ".join(line.strip() for line in lines if line[:1] not in b"cp")).hexdigest()


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--minisat-timeout", type=float, default=80)
    arguments.add_argument("--kissat-timeout", type=float, default=3600)
    arguments.add_argument("--folder", type=Path, default=ROOT / "target/bench-family")
    options = arguments.parse_args()
    with TABLE.open() as table:
        expected = {ROOT / "cnf/family" / row["file"]: row["expected"] for row in csv.DictReader(table)}
    minisat, kissat = (
        compare(options.program, list(expected), [solver], timeout, options.folder / solver)
        for solver, timeout in (("minisat", options.minisat_timeout), ("kissat", options.kissat_timeout))
    )
    results = {name: minisat[name] + kissat[name] for name in kissat}
    lines = ["file,expected,gbd_hash,minisat_seconds,kissat_seconds"]
    for formula in sorted(expected, key=lambda formula: results[formula.name.split(".")[0]][1].seconds):
        runs = results[formula.name.split(".")[0]]
        if any(run.seconds < math.inf and run.answer != expected[formula] for run in runs):
            sys.exit(f"{formula.name} is not {expected[formula]}")
        times = [f"{run.seconds:.2f}" if run.seconds < math.inf else "" for run in runs]
        lines.append(",".join([formula.name, expected[formula], gbd_hash(formula), *times]))
    unfinished = TABLE.with_suffix(".tmp")
    unfinished.write_text("\n".join(lines) + "\n")
    unfinished.replace(TABLE)


if __name__ == "__main__":
    main()
