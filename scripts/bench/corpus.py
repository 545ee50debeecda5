#!/usr/bin/env python3
"""Runs `prove` on a folder of problems, and compares its answers with known ones.

ANSWERS is a CSV file with the columns `problem` (a path below CORPUS) and `known` (YES, NO or
anything else for an open problem). Each run is appended to --results at once, and a run that is
there already is not repeated. It fails on a wrong answer, an error or an overrun.
"""

import json
import re
import statistics
import sys
from argparse import Namespace
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from csv import DictReader
from pathlib import Path
from typing import Any

from measure import parser, print_table, run

Record = dict[str, Any]
MAX_OVERRUN_SECONDS = 1
MAX_MEGABYTES = 4096
# An ARI file does not name its strategy. The folder of its category does.
STRATEGIES = {"TRS_Innermost": "innermost", "TRS_Outermost": "outermost"}


def kind_of_proof(result: Record) -> str | None:
    if result["verdict"] != "non-terminating":
        return None
    for kind in ("loop", "counting", "transport", "flow"):
        if kind in result:
            return kind
    if "selection" in result:
        return "weak"
    return "sink" if result["automaton"]["sink"] else "ez"


def attempt(options: Namespace, settings: Record, known: str) -> Record:
    command = [options.program, "prove", options.corpus / settings["problem"], "--format", "json"]
    command += ["--timeout", settings["timeout"]]
    command += ["--threads", settings["threads"]] if settings["threads"] else []
    command += ["--method", settings["method"]] if settings["method"] != "default" else []
    folders = (options.corpus / settings["problem"]).parts
    command += [word for folder in folders if folder in STRATEGIES for word in ("--rewriting", STRATEGIES[folder])]
    finished = run(*command)
    proof = kind_of_proof(finished.result)
    if proof and options.certificates:
        path = options.certificates / settings["method"] / (settings["problem"] + ".json")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(finished.stdout)
    # Asked for one kind of automaton, neverhalt refuses a system with no rule that suits it.
    failed = finished.result["verdict"] == "error" and "no rule suits" not in finished.stderr
    measured = {"seconds": round(finished.seconds, 3), "megabytes": round(finished.megabytes)}
    return {**settings, "known": known, "proof": proof, "error": failed and (finished.stderr or "crashed"), **measured}


def earlier_records(path: Path) -> list[Record]:
    """A line that a killed run left unfinished is skipped."""
    lines = path.read_text().splitlines() if path.exists() else []
    return [json.loads(line) for line in lines if line.endswith("}")]


def report(records: list[Record], methods: list[str]) -> None:
    header = [
        "method",
        "problems",
        "NO of known NO",
        "NO of open",
        "wrong",
        "by kind",
        "median s",
        "most over, s",
        "MB",
    ]
    rows = [header]
    for method in methods:
        own = [record for record in records if record["method"] == method]
        proved = [record for record in own if record["proof"]]
        answers = Counter(record["known"] for record in proved)
        known_no = sum(record["known"] == "NO" for record in own)
        kinds = Counter(record["proof"] for record in proved)
        rows.append(
            [
                method,
                str(len(own)),
                f"{answers['NO']} of {known_no}",
                str(len(proved) - answers["NO"] - answers["YES"]),
                str(answers["YES"]),
                ", ".join(f"{count} {kind}" for kind, count in kinds.most_common()),
                f"{statistics.median(record['seconds'] for record in proved):.2f}" if proved else "",
                f"{max(0, *(record['seconds'] - record['timeout'] for record in own)):.2f}",
                str(max(record["megabytes"] for record in own)),
            ]
        )
    print_table(rows)
    for record in records:
        if record["proof"] and record["known"] not in ("YES", "NO"):
            print(f"open problem settled by {record['method']}: {record['problem']}")


def fault(record: Record) -> str | None:
    if record["proof"] and record["known"] == "YES":
        return "WRONG ANSWER"
    if record["seconds"] > record["timeout"] + MAX_OVERRUN_SECONDS or record["megabytes"] > MAX_MEGABYTES:
        return f"took {record['seconds']} s and {record['megabytes']} MB"
    return record["error"] or None


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("corpus", type=Path)
    arguments.add_argument("answers", type=Path)
    arguments.add_argument("--results", type=Path, default=Path("target/corpus.jsonl"))
    arguments.add_argument("--certificates", type=Path, help="keep the proofs in this folder")
    arguments.add_argument("--methods", default="default", help="some of default,sink,ez,weak")
    arguments.add_argument("--timeout", type=float, default=20)
    arguments.add_argument("--yes-timeout", type=float, default=1, help="for problems known to terminate")
    arguments.add_argument("--threads", type=int, help="for each run (default: all cores)")
    arguments.add_argument("--parallel", type=int, default=1, help="runs at a time")
    arguments.add_argument("--only", default="", help="a regular expression, for `problem,known`")
    options = arguments.parse_args()

    with options.answers.open(encoding="utf-8-sig", newline="") as table:
        rows = [row for row in DictReader(table) if re.search(options.only, f"{row['problem']},{row['known']}")]
    if not rows:
        sys.exit(f"{options.answers}: no problem to run")
    keys = ("problem", "method", "timeout", "threads")
    done = {tuple(record[key] for key in keys): record for record in earlier_records(options.results)}
    options.results.parent.mkdir(parents=True, exist_ok=True)

    def record_of(method: str, row: dict[str, str]) -> Record:
        timeout = options.yes_timeout if row["known"] == "YES" else options.timeout
        settings = (row["problem"], method, timeout, options.threads)
        if settings in done and not done[settings]["error"]:
            return {**done[settings], "known": row["known"]}
        record = attempt(options, dict(zip(keys, settings, strict=True)), row["known"])
        with options.results.open("a") as results:
            results.write("\n" + json.dumps(record))
        return record

    methods = options.methods.split(",")
    with ThreadPoolExecutor(options.parallel) as pool:
        records = list(pool.map(lambda job: record_of(*job), [(method, row) for method in methods for row in rows]))
    report(records, methods)
    faults = [f"{record['problem']} ({record['method']}): {fault(record)}" for record in records if fault(record)]
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
