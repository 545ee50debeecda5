"""Runs neverhalt once, and measures the run."""

import argparse
import csv
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]


@dataclass
class Run:
    exit_code: int
    stdout: str
    stderr: str
    seconds: float
    core_seconds: float
    megabytes: float
    """The peak resident memory of neverhalt or of its solver, whichever is larger."""

    @property
    def result(self) -> dict[str, Any]:
        """The JSON result. A run that printed none has the verdict `error`."""
        if self.exit_code not in (0, 1) or not self.stdout.startswith("{"):
            return {"verdict": "error"}
        result: dict[str, Any] = json.loads(self.stdout)
        return result

    @property
    def states(self) -> int | None:
        states: int | None = self.result.get("automaton", {}).get("states")
        return states


def run(*command: object) -> Run:
    with tempfile.TemporaryFile("w+") as stdout, tempfile.TemporaryFile("w+") as stderr:
        started = time.perf_counter()
        with subprocess.Popen([str(word) for word in command], stdout=stdout, stderr=stderr) as process:
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
        seconds = time.perf_counter() - started
        stdout.seek(0)
        stderr.seek(0)
        core_seconds = usage.ru_utime + usage.ru_stime
        return Run(process.returncode, stdout.read(), stderr.read(), seconds, core_seconds, usage.ru_maxrss / 1024)


def parser(description: str | None) -> argparse.ArgumentParser:
    arguments = argparse.ArgumentParser(description=description)
    arguments.add_argument("--program", type=Path, default=ROOT / "target/release/neverhalt")
    return arguments


def known_answers(path: Path, only: str, every: int) -> dict[str, str]:
    """The column `known` by the column `problem`, for some of the rows whose `problem,known` matches `only`."""
    with path.open(encoding="utf-8-sig", newline="") as table:
        rows = [(row["problem"], row["known"]) for row in csv.DictReader(table)]
    answers = dict([row for row in rows if re.search(only, ",".join(row))][::every])
    if not answers:
        sys.exit(f"{path}: no problem to run")
    return answers


def print_table(rows: list[list[str]]) -> None:
    """Prints Markdown. The first row is the header."""
    widths = [max(len(row[column]) for row in rows) for column in range(len(rows[0]))]
    for row in [rows[0], ["-" * width for width in widths], *rows[1:]]:
        print("| " + " | ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)) + " |")
