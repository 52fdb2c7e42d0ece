#!/usr/bin/env python3
"""Remakes docs/tutor.svg from the real tutor, run in tmux.

    cargo build --release && docs/picture.py [PATH-TO-VERIFIX]
"""

import html
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COLUMNS, ROWS = 120, 31
WIDTH, HEIGHT, MARGIN = 9, 19, 14
KEYS, SHOWN = "hhh", "hint 4/5"

# Fonts leave gaps between these, so they are drawn as lines from the cell's centre: left, right, up, down.
THIN = {"─": "lr", "│": "ud", "┌": "rd", "┐": "ld", "└": "ru", "┘": "lu", "├": "udr", "┤": "udl"}
THICK = {"━": "lr", "┃": "ud", "┏": "rd", "┓": "ld", "┗": "ru", "┛": "lu"}
ARMS = {"l": (-WIDTH / 2, 0), "r": (WIDTH / 2, 0), "u": (0, -HEIGHT / 2), "d": (0, HEIGHT / 2)}
ATTRIBUTES = {1: ("bold", True), 3: ("italic", True), 4: ("underline", True),
              22: ("bold", False), 23: ("italic", False), 24: ("underline", False)}


def capture(verifix):
    with tempfile.TemporaryDirectory() as home:
        shutil.copy(ROOT / "src/tutor/demo.c", Path(home, "prime.c"))
        environment = {"PATH": os.environ["PATH"], "HOME": home, "LANG": "C.UTF-8", "COLORTERM": "truecolor"}

        def tmux(*arguments):
            command = ["tmux", "-S", f"{home}/socket", "-f", os.devnull, *arguments]
            return subprocess.check_output(command, cwd=home, env=environment, encoding="utf-8")

        def wait_for(pattern):
            deadline = time.monotonic() + 60
            while not re.search(pattern, screen := tmux("capture-pane", "-p")):
                if time.monotonic() > deadline:
                    sys.exit(f"the tutor never showed {pattern!r}:\n{screen}")
                time.sleep(0.1)

        tmux("new-session", "-d", "-x", str(COLUMNS), "-y", str(ROWS), verifix, "watch", "prime.c", "--theme", "dark")
        try:
            wait_for(r"proved fix is ready +\d+\.\d+ s")
            time.sleep(1)  # Highlighting arrives by itself, and changes no text.
            tmux("send-keys", "-l", KEYS)
            wait_for(SHOWN)
            return tmux("capture-pane", "-p", "-e", "-N")
        finally:
            tmux("kill-server")


def restyled(style, parameters):
    style, numbers = dict(style), [int(number or 0) for number in parameters.split(";")]
    while numbers:
        code = numbers.pop(0)
        if code == 0:
            style = {}
        elif code in (38, 48):
            style["fill" if code == 38 else "ground"] = "#%02x%02x%02x" % tuple(numbers[1:4])
            del numbers[:4]
        elif code in ATTRIBUTES:
            style.update([ATTRIBUTES[code]])
    return style


def runs(screen):
    """Yields the position, text and style of each stretch of one style."""
    style = {}
    for row, line in enumerate(screen.splitlines()):
        column = 0
        for index, part in enumerate(re.split(r"\x1b\[([\d;]*)m", line)):
            if index % 2:
                style = restyled(style, part)
            elif part:
                yield MARGIN + column * WIDTH, MARGIN + row * HEIGHT, part, style
                column += len(part)


def shapes(x, y, text, style):
    fill = style.get("fill")
    for match in re.finditer(r"([─━░])\1*|[!-~]+|\S", text):
        word, left = match.group(), x + match.start() * WIDTH
        length = len(word) * WIDTH
        if arms := THIN.get(word[0]) or THICK.get(word[0]):
            path = "".join(f"M{left + WIDTH / 2:g} {y + HEIGHT / 2:g}l{ARMS[arm][0]:g} {ARMS[arm][1]:g}" for arm in arms)
            path = f"M{left} {y + HEIGHT / 2:g}h{length}" if arms == "lr" else path
            yield f'<path d="{path}" stroke="{fill}" stroke-width="{2 if word[0] in THICK else 1}"/>'
        elif word[0] == "░":
            yield f'<rect x="{left}" y="{y + 2}" width="{length}" height="{HEIGHT - 4}" rx="3" fill="{fill}" opacity=".55"/>'
        else:
            classes = " ".join(name for name in ("bold", "italic", "underline") if style.get(name))
            classes = f' class="{classes}"' if classes else ""
            yield f'<text x="{left}" y="{y + 14}" fill="{fill}" textLength="{length}"{classes}>{html.escape(word)}</text>'


def picture(screen):
    stretches = list(runs(screen))
    ground = stretches[0][3]["ground"]
    width, height = COLUMNS * WIDTH + 2 * MARGIN, ROWS * HEIGHT + 2 * MARGIN
    yield f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">'
    yield "<title>The verifix tutor, showing a hint for a faulty prime test</title>"
    yield ("<style>text{font:15px 'DejaVu Sans Mono',Menlo,Consolas,monospace}"
           ".bold{font-weight:bold}.italic{font-style:italic}.underline{text-decoration:underline}</style>")
    yield f'<rect width="{width}" height="{height}" rx="10" fill="{ground}"/>'
    for x, y, text, style in stretches:
        if style.get("ground", ground) != ground:
            yield f'<rect x="{x}" y="{y}" width="{len(text) * WIDTH}" height="{HEIGHT}" fill="{style["ground"]}"/>'
    for stretch in stretches:
        yield from shapes(*stretch)
    yield "</svg>"


if __name__ == "__main__":
    binary = Path(sys.argv[1] if len(sys.argv) > 1 else ROOT / "target/release/verifix").resolve()
    if not binary.exists() or not shutil.which("tmux"):
        sys.exit(f"this needs tmux and {binary}; build it with `cargo build --release`")
    (ROOT / "docs/tutor.svg").write_text("\n".join(picture(capture(str(binary)))) + "\n", encoding="utf-8")
