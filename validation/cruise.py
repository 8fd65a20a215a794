"""Sea distances against published ones, and two cruises beside the repair order.

python -m validation.cruise    # writes the cruises into docs/cruises.md
"""

from itertools import pairwise

from dartwatch import load_table
from dartwatch.geo import distance_km
from dartwatch.planning.cruise.model import Orders
from dartwatch.planning.sea.ports import find_port
from dartwatch.planning.sea.routes import Place, Routes, offing_of
from dartwatch.planning.sea.water import KM_PER_NM
from dartwatch.report.phrases import gain
from validation.page import PAGE, dartwatch_json, markdown, rewrite

DAYS = 30
# Nautical miles. docs/validation.md says where each was read.
PUBLISHED = (
    ("Boston, Massachusetts", "Anchorage", 7312),
    ("San Francisco", "Yokohama", 4536),
    ("San Francisco", "Hong Kong", 6060),
    ("Honolulu", "Yokohama", 3400),
    ("Honolulu", "Hong Kong", 4917),
)


def passage_between(start, end):
    """The shortest way by sea from one place to another."""
    return Routes([offing_of(start), offing_of(end)]).passage(0, 1)


def measure(shared, runner):
    rows = []
    for *names, published in PUBLISHED:
        start, end = (find_port(name)[0] for name in names)
        passage = passage_between(start, end)
        straight = distance_km(start.lon, start.lat, end.lon, end.lat) / KM_PER_NM
        miles = (f"{value:,.0f}" for value in (straight, published))
        by_way_of = "".join(f", by the {canal}" for canal in passage.canals)
        difference = gain(published, passage.distance_nm)
        rows.append([" to ".join(names) + by_way_of, *miles, difference])
    header = "Passage", "Great circle", "Published", "dartwatch"
    return [markdown(header, rows)]


def strictly_in_order(port, repairs, time_lost):
    """Sail down the repair order, and go home at the first buoy that does not fit."""
    buoys = {buoy.id: Place(buoy.id, buoy.lon, buoy.lat) for buoy in load_table("world").buoys}
    home, stops = find_port(port)[0], []
    option = {"buoys": [], "days": 0, "distance_nm": 0, "time_lost_after": time_lost}
    for repair in repairs:
        stops = [*stops, repair["buoy"]]
        places = [home, *(buoys[stop] for stop in stops), home]
        miles = sum(passage_between(*leg).distance_nm for leg in pairwise(places))
        days = miles / (24 * Orders.speed_knots) + len(stops) * Orders.days_on_station
        if days > DAYS:
            break
        after = repair["time_lost"]
        option = {"buoys": stops, "days": days, "distance_nm": miles, "time_lost_after": after}
    return option


def cruises():
    terms = "--snapshot", "example", "--owner", "ndbc"
    repairs, rows = dartwatch_json("check", *terms)["repairs"], []
    for port in ("Guam", "Kodiak"):
        cruise = dartwatch_json("cruise", *terms, "--days", DAYS, "--from", port)
        before = cruise["time_lost_before"]
        name = "`cruise`, proven best" if cruise["proven"] else "`cruise`"
        options = {
            name: {**cruise, "buoys": [stop["buoy"] for stop in cruise["stops"]]},
            "The repair order, until one does not fit": strictly_in_order(port, repairs, before),
            "The repair order, passing over those": cruise["by_repair_order"],
        }
        for method, option in options.items():
            after = option["time_lost_after"]
            figures = f"{option['days']:.1f}", f"{option['distance_nm']:,.0f}"
            change = f"{before:.2%} → {after:.2%}"
            rows.append([port, method, ", ".join(option["buoys"]) or "none", *figures, change])
    return [
        f"The repair order is {', '.join(repair['buoy'] for repair in repairs)}.",
        markdown(("From", "Chosen by", "Stops", "Days", "Miles", "Time lost"), rows),
    ]


if __name__ == "__main__":
    rewrite("cruises", cruises(), PAGE.with_name("cruises.md"))
