#!/usr/bin/env python3
"""Draws docs/pictures: terminals from real runs, and a chart from docs/performance.md.

With --check, fails if they are out of date. Each has its own background, so it reads on any page.
"""

import os
import pty
import re
import subprocess
import sys
import termios
from html import escape
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COLUMNS, CELL, LINE, MARGIN = 80, 9, 20, 16
WIDTH = COLUMNS * CELL + 2 * MARGIN
# By the code that selects each.
PLAIN, DIM, GREEN, CYAN = "0", "2", "32", "36"
COLOURS = {PLAIN: "#e6e9ef", DIM: "#8f98a8", GREEN: "#8fdc8a", CYAN: "#4fc9d9"}
EIGHTHS = "▏▎▍▌▋▊▉█"

SCREENS = {
    "bars": [
        "counts -b alloc.log",
        "counts --every 6h -b web1.log web2.log",
    ],
    "groups": [
        "counts --stats --unit ms -k 1 passes.log",
        "counts --hist log2 -b --unit ms -g codegen passes.log",
        "counts --header -k user,type --tree -n 9,2 -b lsof.txt",
    ],
}
# A label, the start of a row of the table of speed, and the peer that the row names.
CHART = [
    ("a typical log", "alloc", "original"),
    ("a typical log", "alloc", "hist|cuniq"),
    ("10M words", "words", "hist|cuniq"),
    ("long lines", "types", "hist|cuniq"),
    ("3M distinct lines", "unique", "hist|cuniq"),
    ("their top 20", "unique, -n 20", "clickhouse"),
    ("JSON by name", "requests, JSON", "duckdb"),
    ("sums by name", "stations, -f -e", "polars"),
    ("percentiles", "nanos, --stats", "clickhouse"),
    ("CSV by column", "requests, CSV", "polars"),
]
PEERS = {
    "original": "the original",
    "clickhouse": "ClickHouse",
    "duckdb": "DuckDB",
    "polars": "Polars",
}


def on_terminal(command: str) -> list[str]:
    master, slave = pty.openpty()
    termios.tcsetwinsize(slave, (50, COLUMNS))
    cargo = ["cargo", "run", "--quiet", "--"]
    child = subprocess.Popen(
        cargo + command.split()[1:],
        cwd=ROOT / "tests/data",
        env=os.environ | {"TERM": "xterm", "NO_COLOR": ""},
        stdout=slave,
    )
    os.close(slave)
    shown = b""
    try:
        while piece := os.read(master, 4096):
            shown += piece
    except OSError:
        pass  # How Linux says that the other end has closed.
    os.close(master)
    if child.wait() != 0:
        sys.exit(f"`{command}` failed")
    return shown.decode().splitlines()


def text(column: float, row: int, words: str, code: str) -> str:
    """Stretched to its cells, so that columns line up in any font."""
    x, y = MARGIN + column * CELL, MARGIN + row * LINE + 15
    place = f'x="{x:g}" y="{y}" textLength="{len(words) * CELL}"'
    return f'<text {place} fill="{COLOURS[code]}">{escape(words)}</text>'


def bar(column: float, row: int, cells: float, code: str) -> str:
    x, y = MARGIN + column * CELL, MARGIN + row * LINE + 2
    size = f'width="{cells * CELL:g}" height="{LINE - 4}"'
    return f'<rect x="{x:g}" y="{y}" {size} fill="{COLOURS[code]}"/>'


def picture(rows: int, shapes: list[str]) -> str:
    height = rows * LINE + 2 * MARGIN
    font = 'font-family="Menlo,Consolas,DejaVu Sans Mono,monospace" font-size="15"'
    size = f'width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}"'
    card = f'x="0.5" y="0.5" width="{WIDTH - 1}" height="{height - 1}" rx="8"'
    head = [
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} {font}>',
        f'<rect {card} fill="#1b2029" stroke="#59616e"/>',
    ]
    return "\n".join([*head, *shapes, "</svg>\n"])


def screen(commands: list[str]) -> str:
    lines: list[str] = []
    for command in commands:
        lines += [f"\x1b[{GREEN}m$ {command}", *on_terminal(command), ""]
    shapes: list[str] = []
    for row, line in enumerate(lines):
        column, parts = 0, [PLAIN, *re.split(r"\x1b\[(\d+)m", line)]
        for code, run in zip(parts[::2], parts[1::2], strict=True):
            for word in re.finditer(r"\S+( \S+)*", run):
                start = column + word.start()
                if word[0][0] in EIGHTHS:
                    eighths = sum(EIGHTHS.index(block) + 1 for block in word[0])
                    shapes.append(bar(start, row, eighths / 8, code))
                else:
                    shapes.append(text(start, row, word[0], code))
            column += len(run)
    return picture(len(lines) - 1, shapes)


def chart() -> str:
    page = (ROOT / "docs/performance.md").read_text(encoding="utf-8")
    rows: list[tuple[str, str, float]] = []
    for label, work, peers in CHART:
        pattern = rf"(?m)^\| {re.escape(work)} \|[^|]*\| `({peers}) .*\| ([\d.]+)× \|$"
        found = re.search(pattern, page) or sys.exit(f"no figure for {work}")
        rows.append((label, f"vs {PEERS.get(found[1], found[1])}", float(found[2])))
    start, scale = 36, 37 / max(ratio for *_, ratio in rows)
    shapes = [text(0, 0, "How many times as fast counts is, on two cores", GREEN)]
    for row, (label, peer, ratio) in enumerate(rows, start=2):
        shapes += [
            text(0, row, label, PLAIN),
            text(19, row, peer, DIM),
            bar(start, row, ratio * scale, CYAN if ratio >= 1 else DIM),
            text(start + max(ratio, 1) * scale + 1, row, f"{ratio:.2f}×", PLAIN),
        ]
    x, bottom = MARGIN + (start + scale) * CELL, MARGIN + (len(rows) + 2) * LINE
    line = f'd="M{x:g} {MARGIN + 2 * LINE - 4}V{bottom + 2}" stroke-dasharray="3"'
    shapes += [
        f'<path {line} stroke="{COLOURS[PLAIN]}"/>',
        text(start + scale - 5.5, len(rows) + 2, "1×: as fast", DIM),
    ]
    return picture(len(rows) + 3, shapes)


def main() -> None:
    pictures = {name: screen(commands) for name, commands in SCREENS.items()}
    for name, svg in (pictures | {"speed": chart()}).items():
        path = ROOT / "docs/pictures" / f"{name}.svg"
        if sys.argv[1:] != ["--check"]:
            path.write_text(svg, encoding="utf-8")
        elif path.read_text(encoding="utf-8") != svg:
            sys.exit(f"{path.name} is out of date; run scripts/pictures.py")


if __name__ == "__main__":
    main()
