"""A whole default `outlook` for `world` against a whole `check`, and its error from sampling.

python -m benchmarks.outlook
"""

from functools import partial

import numpy as np

import dartwatch
from benchmarks.check import python
from benchmarks.timing import fastest

SEEDS = 20
CHANCES = ["p_red", "p_yellow_or_red", "p_ever_red"]


def main():
    check, outlook = (
        partial(python, "-m", "dartwatch", command, "--snapshot", "example")
        for command in ("check", "outlook")
    )
    check_s, outlook_s = fastest(5, check, outlook)
    print(f"check: {check_s:.2f} s; outlook: {outlook_s:.2f} s; ratio: {outlook_s / check_s:.1f}")
    table = dartwatch.load_table("world")
    day = dartwatch.read_states(table, "example")
    runs = [dartwatch.outlook(table, day, seed=seed).to_frame()[CHANCES] for seed in range(SEEDS)]
    spread = 100 * np.std(runs, axis=0, ddof=1)
    print(
        f"standard deviation of a coast's chance over {SEEDS} seeds: "
        f"median {np.median(spread):.1f} points, largest {spread.max():.1f}"
    )


if __name__ == "__main__":
    main()
