"""An ocean, or a quarter of the Pacific, seen large."""

from dataclasses import dataclass

from dartwatch.assessment.result import Report
from dartwatch.assessment.selection import buoys_that_bear, down_first
from dartwatch.report.maps.frame import Frame, Located
from dartwatch.web.maps import site_map
from dartwatch.web.visit import Page, Visit


@dataclass(frozen=True)
class Region:
    """A part of the world that has a map of its own."""

    id: str
    name: str
    frame: Frame

    @property
    def path(self) -> str:
        """Its page's address, from the front page on."""
        return f"ocean/{self.id}"


OCEANS = (
    Region("pacific", "Pacific", Frame(108, 296, -58, 64)),
    Region("north-west-pacific", "North-west Pacific", Frame(108, 196, -2, 62)),
    Region("north-east-pacific", "North-east Pacific", Frame(178, 278, 2, 64)),
    Region("south-west-pacific", "South-west Pacific", Frame(128, 216, -54, 6)),
    Region("south-east-pacific", "South-east Pacific", Frame(200, 300, -52, 16)),
    Region("atlantic", "Atlantic and Caribbean", Frame(-100, 2, 2, 58)),
    Region("indian", "Indian Ocean", Frame(12, 134, -40, 30)),
)


def oceans(report: Report) -> list[Region]:
    """Return the oceans that hold some coast or buoy of a report."""
    buoys = (state.buoy for state in buoys_that_bear(report))
    places: list[Located] = [*report.assessment.sites, *buoys]
    return [ocean for ocean in OCEANS if any(map(ocean.frame.holds, places))]


def ocean_page(visit: Visit, ocean: Region) -> Page:
    """Return the page. Its coasts have the worst first, and its buoys those that are down."""
    report, holds = visit.report, ocean.frame.holds
    sites = sorted(filter(holds, report.assessment.sites), key=lambda s: s.urgency)[::-1]
    buoys = down_first(report, (b for b in buoys_that_bear(report) if holds(b.buoy)))
    return Page(
        template="page-ocean.html",
        title=ocean.name,
        difference=visit.difference("these coasts", [s.site for s in sites]) if sites else None,
        map=site_map(visit, report.network.leading, sites, buoys, ocean.frame),
        oceans=oceans(report),
        sites=sites,
        buoys=buoys,
    )
