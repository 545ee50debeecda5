#!/usr/bin/env python3
"""Measures `encode` on the two formulas for Phi2 with 9 states, gzipped."""

import json
import sys
import tempfile
from pathlib import Path

from measure import parser, print_table, run

MIN_CLAUSES_PER_SECOND = 5e6
MAX_MEGABYTES = 200


def main() -> None:
    options = parser(__doc__).parse_args()
    rows = [["encoding", "clauses", "seconds", "million clauses a second", "memory, MB", "file, MB"]]
    on_target = True
    for encoding in ("compact", "paper"):
        with tempfile.TemporaryDirectory() as folder:
            cnf = Path(folder, "formula.cnf.gz")
            finished = run(options.program, "encode", "Phi2", "--states", 9, "--encoding", encoding, "-o", cnf)
            if finished.exit_code != 0:
                sys.exit(finished.stderr)
            clauses = json.loads(Path(folder, "formula.map.json").read_text())["clauses"]
            rate = clauses / finished.seconds
            figures = [finished.seconds, rate / 1e6, finished.megabytes, cnf.stat().st_size / 1e6]
        rows.append([encoding, f"{clauses:,}", *(f"{figure:.1f}" for figure in figures)])
        on_target &= rate >= MIN_CLAUSES_PER_SECOND and finished.megabytes < MAX_MEGABYTES
    print_table(rows)
    if not on_target:
        sys.exit("encoding is slower or larger than its target")


if __name__ == "__main__":
    main()
