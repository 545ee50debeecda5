#!/usr/bin/env python3
"""Draws the problems proved against time, as SVG, from the results that corpus.py has kept."""

import argparse
import math
from html import escape
from pathlib import Path

from corpus import earlier_records

WIDTH, HEIGHT, LEFT, TOP, RIGHT, BOTTOM = 680, 340, 55, 15, 530, 295
TICKS = (0.01, 0.03, 0.1, 0.3, 1, 3, 10, 20)
PROBLEMS_PER_TICK = 50
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7")


def text(x: float, y: float, anchor: str, words: object, colour: str = "#333") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" fill="{colour}">{escape(str(words))}</text>'


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("curves", nargs="+", metavar="LABEL=RESULTS")
    curves = {}
    for label, path in (curve.split("=", 1) for curve in arguments.parse_args().curves):
        records = earlier_records(Path(path))
        curves[label] = sorted(record["seconds"] for record in records if record["proof"] and record["known"] == "NO")
    most = PROBLEMS_PER_TICK * max(1, math.ceil(max(map(len, curves.values())) / PROBLEMS_PER_TICK))

    def x(seconds: float) -> float:
        within = min(max(seconds, TICKS[0]), TICKS[-1])
        return LEFT + (RIGHT - LEFT) * math.log(within / TICKS[0], TICKS[-1] / TICKS[0])

    def y(problems: int) -> float:
        return BOTTOM - (BOTTOM - TOP) * problems / most

    size = f'width="{WIDTH}" height="{HEIGHT}"'
    print(f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13">')
    print(f'<rect {size} fill="white"/>')
    for seconds in TICKS:
        print(f'<path d="M{x(seconds):.0f} {TOP}V{BOTTOM}" stroke="#ddd"/>')
        print(text(x(seconds), BOTTOM + 17, "middle", seconds))
    for problems in range(0, most + 1, PROBLEMS_PER_TICK):
        print(f'<path d="M{LEFT} {y(problems):.0f}H{RIGHT}" stroke="#ddd"/>')
        print(text(LEFT - 6, y(problems) + 4, "end", problems))
    print(text((LEFT + RIGHT) / 2, HEIGHT - 8, "middle", "seconds on one thread"))
    print(f'<g transform="rotate(-90)">{text(-(TOP + BOTTOM) / 2, 16, "middle", "problems proved")}</g>')
    for place, (label, times) in enumerate(curves.items()):
        colour = COLOURS[place % len(COLOURS)]
        steps = "".join(f"H{x(seconds):.1f}V{y(count):.1f}" for count, seconds in enumerate(times, 1))
        print(f'<path d="M{LEFT} {BOTTOM}{steps}H{RIGHT}" fill="none" stroke="{colour}" stroke-width="2"/>')
        print(text(RIGHT + 6, y(len(times)) + 4, "start", f"{label}: {len(times)}", colour))
    print("</svg>")


if __name__ == "__main__":
    main()
