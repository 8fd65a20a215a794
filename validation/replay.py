"""The messages that the service would have sent during four real captures."""

import statistics
import textwrap
from collections import Counter

from validation.page import dartwatch_json, markdown

COLUMNS = 100


def screen_lines(text):
    """How many lines a message takes on a screen that wraps the long ones."""
    return sum(len(textwrap.wrap(line, COLUMNS)) or 1 for line in text.splitlines())


def kind(message):
    """What a message is mainly about: an outage, a recovery, or else its first reason."""
    if " down" in message["subject"].partition(":")[0]:
        return "outage"
    return "recovery" if " back" in message["subject"] else message["notices"][0]["reason"]


def measure(shared, runner):
    """For each capture: the outages found, and the number and length of the messages."""
    rows = []
    for folder in sorted((shared / "ndbc/captures").iterdir()):
        replay = dartwatch_json("replay", folder)
        outages = Counter(c["buoy"] for c in replay["buoy_changes"] if c["state"] == "down")
        kinds = Counter(map(kind, replay["messages"]))
        lines = [screen_lines(message["text"]) for message in replay["messages"]]
        rows.append(
            [
                folder.name,
                replay["polls"],
                ", ".join(
                    f"{buoy} ({n})" if n > 1 else buoy for buoy, n in sorted(outages.items())
                ),
                f"{kinds.total()}: " + ", ".join(f"{n} {kind}" for kind, n in kinds.most_common()),
                f"{statistics.median(lines):.0f}, {max(lines)}",
            ]
        )
    header = "Capture", "Polls", "Buoys that went down (times)", "Messages", "Lines: median, most"
    return [markdown(header, rows)]
