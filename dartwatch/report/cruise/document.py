"""A cruise as a document."""

import math
from collections.abc import Sequence
from datetime import timedelta

from dartwatch.geo import sea_position
from dartwatch.planning.cruise.model import EXTRA_DAYS, Cruise, Option
from dartwatch.planning.sea.routes import Place
from dartwatch.planning.sea.water import CELL_DEG
from dartwatch.report import phrases
from dartwatch.report.cruise.map import cruise_map
from dartwatch.report.layout.closing import notes_chapter
from dartwatch.report.layout.model import Chapter, Document, Listing, Remark
from dartwatch.report.plan import effects
from dartwatch.report.plan.premises import owner_name, start_sentences

_METHOD = (
    f"Distances are by sea, on a {CELL_DEG}° grid, with no allowance for weather, currents, fuel "
    "or waiting at a canal. They are not for navigation. Confirm each mooring's position with its "
    "owner. Ports are from NGA's World Port Index, and depths from NOAA's ETOPO1."
)


def cruise_document(cruise: Cruise) -> Document:
    """Return the answer, the sailing plan and its reasons, other cruises, and who gains."""
    orders, effect, network = cruise.orders, cruise.effect, cruise.network
    end = "and back" if orders.destination == orders.origin else f"to {orders.destination.name}"
    sites = (coast.site for coast in effects.notable(effect.coasts))
    chapters = [
        Chapter("", [cruise_map(cruise)]),
        *([_sailing_plan(cruise)] if cruise.stops or cruise.best.distance_nm else []),
        _reasons(cruise),
        _options(cruise),
        *([effects.coverage_chapter(effect)] if cruise.stops else []),
        effects.coasts_chapter(effect),
        notes_chapter(sites, (buoy for buoy in network.buoys if buoy.id in cruise.choices)),
    ]
    return Document(
        f"Cruise: {_days(orders.days)} from {orders.origin.name}, {end}",
        _answer(cruise),
        remarks(cruise),
        chapters,
        network.table,
        what_if=cruise.start.what_if,
        terms=effects.terms(network.rule, effect),
    )


def _answer(cruise: Cruise) -> list[str]:
    best, orders = cruise.best, cruise.orders
    terms = f"{orders.speed_knots:g} knots, with {_days(orders.days_on_station)} at each buoy"
    if not best.buoys:
        return [_why_no_stops(cruise, terms)]
    buoys = phrases.buoys(best.buoys, len(best.buoys)) + ", in that order" * (len(best.buoys) > 1)
    return [
        f"Repair tsunami {buoys}. That takes {best.days:.1f} days and {best.distance_nm:,.0f} "
        f"nautical miles, at {terms}.",
        effects.effect_sentence(cruise.effect),
        _proof(cruise),
    ]


def remarks(cruise: Cruise) -> list[str]:
    """Return what the cruise starts from, and what it leaves out."""
    network, orders = cruise.network, cruise.orders
    lines = [
        *start_sentences(cruise.start),
        phrases.selection_note(network.table, network.settings),
    ]
    if orders.owner is not None:
        lines.append(
            f"Only the buoys of {owner_name(network.table, orders.owner)} were considered."
        )
    if orders.visit:
        lines.append(f"The ship must stop at {_named(orders.visit)}.")
    if orders.skip:
        lines.append(f"The ship must not stop at {_named(orders.skip)}.")
    for feed in cruise.feeds:
        lines.append(
            f"{phrases.shared_outage(feed)}. The cause is probably their data feed, which no ship "
            f"can repair. So this plan leaves {_named(feed.buoys)} down."
        )
    if cruise.unplaced:
        lines.append(f"No position at sea is known for {_named(cruise.unplaced)}.")
    return [line for line in (*lines, *orders.remarks) if line]


def _sailing_plan(cruise: Cruise) -> Chapter:
    orders, legs = cruise.orders, cruise.legs

    def when(day: float) -> str:
        return f"{cruise.time_at(day) + timedelta(minutes=30):%Y-%m-%d %H}:00"  # to the hour

    stops = [
        Place(f"{number}. {stop.buoy.title}", stop.buoy.lon or 0, stop.buoy.lat or 0)
        for number, stop in enumerate(cruise.stops, 1)
    ]
    places = [orders.origin, *stops, orders.destination]
    arrivals = [("", ""), *((f"{leg.passage.distance_nm:,.0f}", when(leg.arrives)) for leg in legs)]
    departures = [*(when(leg.departs) for leg in legs), ""]
    rows = [
        [place.name, sea_position(place.lon, place.lat), *arrival, departure]
        for place, arrival, departure in zip(places, arrivals, departures, strict=True)
    ]
    canals = [
        f"The leg to {leg.end} passes through the {' and the '.join(leg.passage.canals)}."
        for leg in legs
        if leg.passage.canals
    ]
    at_once = "" if orders.sails else " The ship is taken to sail at once."
    remark = Remark(f"Miles are nautical, from the place above. Times are in UTC.{at_once}")
    listing = Listing(("Place", "Position", "Miles", "Arrives", "Leaves"), rows)
    return Chapter("Sailing plan", [remark, listing, *canals, Remark(_METHOD)])


def _reasons(cruise: Cruise) -> Chapter:
    """Return what each stop gains, and why the other buoys stay down."""
    rows = [
        [
            f"{number}. {stop.buoy.id}{' (required)' * (stop.buoy.id in cruise.orders.visit)}",
            effects.figures(stop.effect),
            effects.coasts_in_brief(stop.effect),
        ]
        for number, stop in enumerate(cruise.stops, 1)
    ]
    sentences = []
    if far := [left.buoy for left in cruise.left if left.worth_a_stop]:
        sentences.append(f"There are too few days for {_named(far)}.")
    if idle := [left.buoy for left in cruise.left if not left.worth_a_stop]:
        sentences.append(f"Repairing {_named(idle)} would gain too little to be worth a stop.")
    header = "Stop", effects.label(cruise.effect), "Coasts that gain"
    remark = Remark("Each stop's gain is on top of those above it." if rows else "")
    title = "Why these stops" if rows else "Why no stop"
    return Chapter(title, [remark, Listing(header, rows), " ".join(sentences)])


def _options(cruise: Cruise) -> Chapter:
    options = {
        "This cruise": cruise.best,
        "Runner-up": cruise.runner_up,
        "In the repair order": cruise.by_repair_order,
        f"With {EXTRA_DAYS} more days": cruise.longer,
    }
    rows = [[name, *_cells(cruise, o)] for name, o in options.items() if o and cruise.longer.buoys]
    remark = Remark(
        "The runner-up is the best cruise with a stop that this one lacks. In the repair order, "
        "the ship takes the most useful buoys first, and passes over any that does not fit."
    )
    header = "Cruise", "Days", "Miles", effects.label(cruise.effect), "Stops"
    return Chapter("Compared with other cruises", [remark, Listing(header, rows)])


def _cells(cruise: Cruise, option: Option) -> list[str]:
    measure, is_unproven = cruise.network.measure, option.bound is not None and not option.proven
    left = measure.text(measure.of(option.after) or 0, precise=True)  # rivals can be close
    stops = (", ".join(option.buoys) or "none") + " (not proven)" * is_unproven
    return [f"{option.days:.1f}", f"{option.distance_nm:,.0f}", left, stops]


def _proof(cruise: Cruise) -> str:
    best, among = cruise.best, f"among {phrases.count(len(cruise.choices), 'buoy')}"
    if best.proven:
        return f"Proven best: no other choice {among} gains more in these days."
    measure = cruise.network.measure
    bound = math.floor(1000 * (measure.of(best.bound or best.after) or 0)) / 1000
    return (
        f"Not proven best: there are too many choices {among}. No cruise can bring the "
        f"{measure.name} below {measure.text(bound, precise=True)}."
    )


def _why_no_stops(cruise: Cruise, terms: str) -> str:
    if nearest := cruise.next_in_reach:
        return (
            f"No useful repair is within reach at {terms}. The nearest, buoy "
            f"{nearest.buoys[0]}, takes {math.ceil(nearest.days * 10) / 10:g} days."
        )
    if cruise.choices:
        return "No repair that this ship may make gains enough to be worth a stop."
    return "No buoy is down that this ship could repair."


def _named(buoys: Sequence[str]) -> str:
    return phrases.buoys(buoys, most=len(buoys))


def _days(days: float) -> str:
    return f"{days:g} {'day' if days == 1 else 'days'}"
