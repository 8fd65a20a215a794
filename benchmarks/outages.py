"""The evaluator on random outages of `world`, against judging each outage by itself.

It also times `study`, which leaves up to three buoys out.

python -m benchmarks.outages
"""

from functools import partial

import numpy as np

from benchmarks.check import python
from benchmarks.timing import fastest
from dartwatch import Settings, load_table
from dartwatch.assessment.network import Network
from dartwatch.assessment.standings import evaluate

OUTAGES, SINGLY, SHARE_DOWN = 2000, 100, 0.3


def main():
    network = Network(load_table("world"), Settings())
    down = np.random.default_rng(0).random((OUTAGES, len(network.buoys))) < SHARE_DOWN
    batch_s, singly_s = fastest(
        3,
        partial(evaluate, network, down),
        lambda: [evaluate(network, outage[None]) for outage in down[:SINGLY]],
    )
    each_ms, alone_ms = 1000 * batch_s / OUTAGES, 1000 * singly_s / SINGLY
    print(f"in a batch: {each_ms:.2f} ms an outage; alone: {alone_ms:.2f} ms")
    print(f"a batch is {alone_ms / each_ms:.0f} times as fast")
    run = partial(python, "-m", "dartwatch")
    study_s, check_s = fastest(3, partial(run, "study"), partial(run, "check", "--down", "46402"))
    print(f"study: {study_s:.2f} s, {study_s / check_s:.1f} times a check")


if __name__ == "__main__":
    main()
