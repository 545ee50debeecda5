#!/usr/bin/env python3
"""Runs `prove` or `decide` on a folder of problems, and compares its answers with known ones.

ANSWERS is a CSV file with the columns `problem` (a path below CORPUS) and `known` (YES, NO or
anything else for an open problem). Each run is appended to --results at once, and a run that is
there already is not repeated. It fails on a wrong answer, an error, an overrun, or an export that
CeTA or the schema rejects.
"""

import contextlib
import json
import statistics
import sys
import tempfile
from argparse import Namespace
from collections import Counter
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from measure import known_answers, parser, print_table, run

Record = dict[str, Any]
MAX_OVERRUN_SECONDS = 1
MAX_MEGABYTES = 4096
# An ARI file does not name its strategy. The folder of its category does.
STRATEGIES = {"TRS_Innermost": "innermost", "TRS_Outermost": "outermost"}
METHODS = {
    "default": ["prove"],
    **{kind: ["prove", "--method", kind] for kind in ("sink", "ez", "weak", "loop", "flow")},
    "decide": ["decide"],
    "decide-ceta": ["decide", "--ceta"],
    "termination": ["decide", "--only-termination"],
    "termination-ceta": ["decide", "--only-termination", "--ceta"],
}
# A run with the same of these is not repeated.
SETTINGS = ("problem", "method", "timeout", "threads", "memory")
TIMED_OUT = 124


def kind_of_proof(result: Record) -> str | None:
    if result["verdict"] == "terminating":
        return "termination"
    if result["verdict"] != "non-terminating":
        return None
    for kind in ("loop", "counting", "transport", "flow", "derived"):
        if kind in result:
            return kind
    if "selection" in result:
        return "weak"
    return "sink" if result["automaton"]["sink"] else "ez"


def answer(record: Record) -> str | None:
    return record["proof"] and ("YES" if record["proof"] == "termination" else "NO")


def is_wrong(record: Record) -> bool:
    return {answer(record), record["known"]} == {"YES", "NO"}


def certificate_path(options: Namespace, record: Record) -> Path:
    return Path(options.certificates, record["method"], record["problem"] + ".json")


def attempt(options: Namespace, settings: Record) -> Record:
    problem = options.corpus / settings["problem"]
    command = [options.program, *METHODS[settings["method"]], problem, "--format", "json"]
    command += ["--timeout", settings["timeout"]]
    command += ["--threads", settings["threads"]] if settings["threads"] else []
    command += ["--memory", f"{settings['memory']}M"] if settings["memory"] else []
    folders = problem.resolve().parts
    command += [word for folder in folders if folder in STRATEGIES for word in ("--rewriting", STRATEGIES[folder])]
    finished = run(*command)
    proof = kind_of_proof(finished.result)
    if proof and options.certificates:
        path = certificate_path(options, settings)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(finished.stdout)
    # Asked for one kind of automaton, neverhalt refuses a system with no rule that suits it.
    failed = finished.result["verdict"] == "error" and "no rule suits" not in finished.stderr
    measured = {"seconds": round(finished.seconds, 3), "megabytes": round(finished.megabytes)}
    return {**settings, "proof": proof, "error": failed and (finished.stderr or "crashed"), **measured}


def audit(options: Namespace, record: Record, checker: str) -> str:
    """What `ceta` or `schema` says of the proof: accepted, not exported, timed out, or rejected and why."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "proof.xml")
        version = options.cpf if checker == "ceta" else "cpf"
        export = run(options.program, "export", certificate_path(options, record), "--format", version, "-o", file)
        if export.exit_code != 0:
            is_refusal = "Nothing was written" in export.stderr and not record["method"].endswith("ceta")
            return "not exported" if is_refusal else f"rejected: {export.stderr}"
        command = [options.ceta] if checker == "ceta" else ["xmllint", "--noout", "--huge", "--schema", options.schema]
        said = run("timeout", options.check_timeout, *command, file)
    if said.exit_code == TIMED_OUT:
        return "timed out"
    is_accepted = said.stdout.startswith("CERTIFIED") if checker == "ceta" else said.exit_code == 0
    return "accepted" if is_accepted else f"rejected: {(said.stdout + said.stderr)[:400]}"


def earlier_records(path: Path) -> list[Record]:
    """A line that a killed run left unfinished is skipped."""
    records = []
    for line in path.read_text().splitlines() if path.exists() else []:
        with contextlib.suppress(json.JSONDecodeError):
            records.append(json.loads(line))
    return records


def row_of(records: list[Record], checkers: list[str]) -> dict[str, str]:
    def tally(words: Iterable[str]) -> str:
        return ", ".join(f"{count} {word}" for word, count in Counter(words).most_common())

    proved = [one for one in records if one["proof"] and one["megabytes"] <= (one.get("memory") or MAX_MEGABYTES)]
    row = {"method": records[0]["method"], "problems": str(len(records))}
    for verdict in ("YES", "NO"):
        found = [record for record in proved if answer(record) == verdict]
        if verdict == "NO" or METHODS[row["method"]][0] == "decide":
            known = sum(record["known"] == verdict for record in records)
            row[f"{verdict} of known"] = f"{sum(record['known'] == verdict for record in found)} of {known}"
            row[f"{verdict} of open"] = str(sum(record["known"] not in ("YES", "NO") for record in found))
            row[f"{verdict}, median s"] = f"{statistics.median(one['seconds'] for one in found):.3f}" if found else ""
    row["wrong"] = str(sum(map(is_wrong, records)))
    row["by kind"] = tally(record["proof"] for record in proved)
    row["most over, s"] = f"{max(0, *(record['seconds'] - record['timeout'] for record in records)):.2f}"
    row["MB"] = str(max(record["megabytes"] for record in records))
    return row | {checker: tally(record[checker].split(":")[0] for record in proved) for checker in checkers}


def report(records: list[Record], methods: list[str], checkers: list[str]) -> None:
    rows = [row_of([record for record in records if record["method"] == method], checkers) for method in methods]
    header = list(max(rows, key=lambda row: len(row)))
    print_table([header, *([row.get(column, "") for column in header] for row in rows)])
    for record in records:
        if record["proof"] and record["known"] not in ("YES", "NO"):
            print(f"open problem settled by {record['method']}, {answer(record)}: {record['problem']}")


def fault(record: Record) -> str | None:
    if is_wrong(record):
        return f"WRONG ANSWER: {answer(record)}"
    for checker in ("ceta", "schema"):
        if record.get(checker, "").startswith("rejected"):
            return f"{checker} {record[checker]}"
    if record["seconds"] > record["timeout"] + MAX_OVERRUN_SECONDS or record["megabytes"] > MAX_MEGABYTES:
        return f"took {record['seconds']} s and {record['megabytes']} MB"
    return record["error"] or None


def parse_options() -> Namespace:
    arguments = parser(__doc__)
    arguments.add_argument("corpus", type=Path)
    arguments.add_argument("answers", type=Path)
    arguments.add_argument("--results", type=Path, default=Path("target/corpus.jsonl"))
    arguments.add_argument("--certificates", type=Path, help="keep the proofs in this folder")
    arguments.add_argument("--methods", default="default", help=f"some of {','.join(METHODS)}")
    arguments.add_argument("--timeout", type=float, default=20)
    arguments.add_argument("--yes-timeout", type=float, default=1, help="for `prove` on problems known to terminate")
    arguments.add_argument("--memory", type=int, metavar="MB", help="a proof that took more does not count")
    arguments.add_argument("--threads", type=int, help="for each run (default: all cores)")
    arguments.add_argument("--parallel", type=int, default=1, help="runs at a time")
    arguments.add_argument("--only", default="", help="a regular expression, for `problem,known`")
    arguments.add_argument("--every", type=int, default=1, metavar="K", help="only every K-th of those problems")
    arguments.add_argument("--ceta", metavar="PROGRAM", help="have CeTA check each proof")
    arguments.add_argument("--cpf", choices=["cpf", "cpf2"], default="cpf2", help="what that CeTA reads")
    arguments.add_argument("--schema", type=Path, metavar="cpf3.xsd", help="have xmllint check each proof's CPF 3")
    arguments.add_argument("--check-timeout", type=float, default=60, help="for CeTA and for xmllint")
    options = arguments.parse_args()
    options.methods = options.methods.split(",")
    options.checkers = [checker for checker in ("ceta", "schema") if getattr(options, checker)]
    if unknown := set(options.methods) - set(METHODS):
        arguments.error(f"there is no method {min(unknown)}")
    if options.checkers and not options.certificates:
        arguments.error("--ceta and --schema need --certificates")
    return options


def main() -> None:
    options = parse_options()
    answers = known_answers(options.answers, options.only, options.every)
    done = {tuple(map(record.get, SETTINGS)): record for record in earlier_records(options.results)}
    options.results.parent.mkdir(parents=True, exist_ok=True)

    def keep(record: Record) -> Record:
        with options.results.open("a") as results:
            results.write("\n" + json.dumps(record))
        if is_wrong(record):
            print(f"{record['problem']}: {fault(record)}", file=sys.stderr)
        return record

    def record_of(method: str, problem: str, known: str) -> Record:
        timeout = options.yes_timeout if known == "YES" and METHODS[method][0] == "prove" else options.timeout
        settings = (problem, method, timeout, options.threads, options.memory)
        record = done.get(settings)
        is_lost = record and record["proof"] and options.checkers and not certificate_path(options, record).exists()
        if record is None or record["error"] or is_lost:
            return keep(attempt(options, dict(zip(SETTINGS, settings, strict=True))) | {"known": known})
        return record | {"known": known}

    def audited(record: Record) -> Record:
        """Only an acceptance is final, since the export or the limit may have changed."""
        due = [checker for checker in options.checkers if record["proof"] and record.get(checker) != "accepted"]
        return keep(record | {checker: audit(options, record, checker) for checker in due}) if due else record

    jobs = [(method, problem, known) for method in options.methods for problem, known in answers.items()]
    with ThreadPoolExecutor(options.parallel) as pool:
        # The checkers start when all searches are over, so they slow none down.
        records = list(pool.map(audited, list(pool.map(lambda job: record_of(*job), jobs))))
    report(records, options.methods, options.checkers)
    faults = [f"{record['problem']} ({record['method']}): {fault(record)}" for record in records if fault(record)]
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
