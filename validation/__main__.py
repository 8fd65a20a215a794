"""Measure everything in docs/validation.md again, and write it between the page's marks.

python -m validation ../shared [PART ...]
"""

import sys
from pathlib import Path

from dartwatch.cli.simulation_options import progress
from dartwatch.simulation.runner import Runner
from validation import (
    aleutians,
    cruise,
    extremes,
    gauges,
    hellenic,
    hindcast,
    outlook,
    peer,
    quake_times,
    rates,
    replay,
    seeds,
    south_america,
    threat,
    tohoku,
)
from validation.page import rewrite

PARTS = {
    "peer": peer,
    "tohoku": tohoku,
    "quake": quake_times,
    "gauges": gauges,
    "hindcast": hindcast,
    "aleutians": aleutians,
    "south-america": south_america,
    "threat": threat,
    "extremes": extremes,
    "rates": rates,
    "hellenic": hellenic,
    "seeds": seeds,
    "replay": replay,
    "sea": cruise,
    "outlook": outlook,
}


def main(shared, *names):
    runner = Runner(Path(shared) / "model", progress=progress)
    for name in names or PARTS:
        rewrite(name, PARTS[name].measure(Path(shared), runner))


if __name__ == "__main__":
    main(*sys.argv[1:])
