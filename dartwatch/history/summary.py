"""A period in figures: what the quarterly report says."""

from collections import defaultdict
from dataclasses import replace
from itertools import starmap

from dartwatch.history.availability import GroupTally, Tally
from dartwatch.history.costs import Costs
from dartwatch.history.directory import Directory
from dartwatch.history.outages import outages
from dartwatch.history.past import Past
from dartwatch.history.selection import Selection
from dartwatch.history.spans import ONE_FEED


class Summary:
    """A period added up. What is in the table but has no record counts too, as unobserved.

    The exceptions are candidates, and the buoys that were only listed `later`. `owners` has the
    largest first, `outages` the longest, and `sites` the longest in red. Days are compared as they
    are printed.
    """

    def __init__(
        self,
        past: Past,
        directory: Directory,
        chosen: Selection,
        costs: Costs | None,
        later: set[str],
    ) -> None:
        def tallies(kind: str) -> list[Tally]:
            listed = {key[1] for key in directory.names if key[0] == kind and key in chosen}
            candidates = directory.candidates if kind == "buoy" else frozenset()
            subjects = sorted({*past.subjects(kind), *(listed - candidates)} - later)
            return [replace(past.tally(kind, s), candidate=s in candidates) for s in subjects]

        self.past, self.directory, self.costs = past, directory, costs
        self.not_yet_listed = sorted(buoy for buoy in later if ("buoy", buoy) in chosen)
        self.network = GroupTally.of("", tallies("buoy"))
        self.watches, self.feeds = tallies("watch"), tallies(ONE_FEED)
        self.sites = sorted(tallies("site"), key=self._rank)
        self.red_coasts = [site for site in self.sites if site.days_in("red")]
        by_owner = defaultdict(list)
        for buoy in self.network.buoys:
            by_owner[directory.owners.get(buoy.subject, "")].append(buoy)
        owners = starmap(GroupTally.of, by_owner.items())
        self.owners = sorted(owners, key=lambda fleet: (-len(fleet.buoys), fleet.subject))
        down = (outage for buoy in self.network.buoys for outage in outages(past, buoy.subject))
        self.outages = sorted(down, key=lambda outage: (-round(outage.days, 1), outage.began.time))

    def _rank(self, site: Tally) -> tuple[float, float, float, str]:
        """Of coasts that were red equally long, the first lost more time, or was longer yellow."""
        red, yellow = (round(site.days_in(colour), 1) for colour in ("red", "yellow"))
        lost = self.costs.site_time_lost.get(site.subject, 0) if self.costs and red else 0
        return -red, -lost, -yellow, self.directory.name("site", site.subject)
