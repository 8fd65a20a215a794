"""What a network loses in the long run, when some of its buoys are always down."""

from collections import defaultdict

import numpy as np

from dartwatch.arrays import Bools
from dartwatch.assessment.measures import Score
from dartwatch.assessment.network import Network
from dartwatch.assessment.outage import Outage
from dartwatch.assessment.standings import evaluate
from dartwatch.reliability.chain import usual_outages
from dartwatch.reliability.rates import rates_of


def mean_score(network: Network, outages: Bools) -> Score:
    """Return the whole network's figures, as the mean over these outages."""
    standings = evaluate(network, outages)
    time_lost, mean_ratio = (
        float(m.figure(standings.overall_costs(m).mean())) if m.is_known else None
        for m in (network.time_lost, network.mean_ratio)
    )
    return Score(time_lost, mean_ratio)


def losses_by_zone(today: Outage) -> dict[str, float]:
    """Return what each zone costs the coasts with today's buoys down, and others as is usual.

    Where outages cost nothing, as with no buoy at all, it returns each zone's share of the threat.
    """
    network, measure, losses = today.network, today.network.measure, defaultdict[str, float](float)
    if network.buoys and measure.is_known:
        outages = usual_outages(rates_of(network))[::10] | today.is_down
        costs = np.mean([measure.costs(measure.ladder.best(down)) for down in outages], axis=0)
        costs *= measure.cell_weights(network.columns)
        for scope in network.watches:
            losses[scope.zone.id] += costs[scope.cells].sum()
    if not any(losses.values()):
        for scope in (*network.watches, *network.blind_spots):
            losses[scope.zone.id] += scope.threat_share or 1
    return losses
