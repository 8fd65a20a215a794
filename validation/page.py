"""The page that the results go into, and the command line that many of them come from."""

import json
import re
import subprocess
import sys
from pathlib import Path

PAGE = Path(__file__).parent.parent / "docs/validation.md"
IMAGES = PAGE.parent / "images"


def markdown(header, rows):
    first, *others = (f"| {' | '.join(map(str, line))} |" for line in (header, *rows))
    return "\n".join([first, "|---" * len(header) + "|", *others])


def signed(value, digits):
    return f"{value:+.{digits}f}".replace("-", "−")


def rewrite(name, blocks, page=PAGE):
    marks = f"<!-- measured: {name} -->", "<!-- end -->"
    text = "\n\n".join([marks[0], *blocks, marks[1]])
    written, count = re.subn(".*?".join(marks), lambda _: text, page.read_text("utf-8"), flags=re.S)
    assert count == 1, f"{page} has no mark for {name}"
    page.write_text(written, "utf-8")


def dartwatch(*arguments):
    return subprocess.check_output([sys.executable, "-m", "dartwatch", *map(str, arguments)])


def dartwatch_json(*arguments):
    return json.loads(dartwatch(*arguments, "--format=json"))
