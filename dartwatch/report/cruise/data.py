"""A cruise for programs and spreadsheets: as JSON, and as rows."""

from collections.abc import Iterator, Sequence

from dartwatch.geo import east_of
from dartwatch.planning.cruise.model import EXTRA_DAYS, Cruise, Leg, Option
from dartwatch.planning.sea.routes import Place
from dartwatch.planning.sea.water import CELL_DEG
from dartwatch.report.cruise.document import remarks
from dartwatch.report.documents import SCHEMA, Json, csv_rows, number
from dartwatch.report.plan.data import effect_keys, step_json
from dartwatch.report.plan.premises import premises_keys
from dartwatch.table.model import Buoy
from dartwatch.timestamps import iso

_COLUMNS = (
    *("leg", "from", "to", "name", "lon", "lat", "distance_nm", "departs_day", "arrives_day"),
    *("mean_ratio_before", "mean_ratio_after", "canals", "coasts"),
    *("time_lost_before", "time_lost_after", "departs", "arrives"),
)


def cruise_json(cruise: Cruise) -> Json:
    """Return all that a cruise holds. Longitudes run from −180 to 180."""
    orders, network, best = cruise.orders, cruise.network, cruise.best
    return {
        "schema": SCHEMA,
        "table": network.table.name,
        **premises_keys(cruise.start, network.table, network.settings),
        "from": {"name": orders.origin.name, **_position(orders.origin)},
        "to": {"name": orders.destination.name, **_position(orders.destination)},
        "days_allowed": orders.days,
        "speed_knots": orders.speed_knots,
        "days_on_station": orders.days_on_station,
        "resolution_deg": CELL_DEG,
        "days": number(best.days),
        "distance_nm": round(best.distance_nm, 1),
        "sails": iso(cruise.time_at(0)),
        **effect_keys(cruise.effect),
        "proven": best.proven,
        "time_lost_bound": number(best.bound.time_lost if best.bound else None),
        "mean_ratio_bound": number(best.bound.mean_ratio if best.bound else None),
        "stops": [
            {"day": number(leg.arrives), **_position(stop.buoy), **step_json(stop)}
            for leg, stop in zip(cruise.legs, cruise.stops, strict=False)
        ],
        "legs": [_leg(cruise, leg) for leg in cruise.legs],
        "left_down": list(map(vars, cruise.left)),
        "runner_up": _option(cruise.runner_up),
        "by_repair_order": _option(cruise.by_repair_order),
        "longer": {"days_allowed": orders.days + EXTRA_DAYS, **(_option(cruise.longer) or {})},
        "choices": cruise.choices,
        "failed_feeds": [{"owner": feed.owner, "buoys": feed.buoys} for feed in cruise.feeds],
        "notes": remarks(cruise),
    }


def cruise_rows(cruise: Cruise) -> Iterator[Sequence[object]]:
    """Return a header, and a row for each leg. The last ends in port."""
    document = cruise_json(cruise)
    in_port = {
        f"{figure}_{when}": document[f"{figure}_after"]
        for figure in ("mean_ratio", "time_lost")
        for when in ("before", "after")
    }
    ends = [*document["stops"], {**document["to"], **in_port, "coasts": []}]
    rows = []
    for index, (leg, end) in enumerate(zip(document["legs"], ends, strict=True), 1):
        row = {"leg": index, **leg, **end, "canals": "; ".join(leg["canals"])}
        row |= {day: round(leg[day], 2) for day in ("departs_day", "arrives_day")}
        rows.append(row | {"coasts": "; ".join(coast["name"] for coast in end["coasts"])})
    return csv_rows(_COLUMNS, rows)


def _lon_lat(lon: float, lat: float) -> tuple[float, float]:
    return round(east_of(-180, lon), 4), round(lat, 4)


def _position(place: Place | Buoy) -> Json:
    return dict(zip(("lon", "lat"), _lon_lat(place.lon or 0, place.lat or 0), strict=True))


def _leg(cruise: Cruise, leg: Leg) -> Json:
    return {
        "from": leg.start,
        "to": leg.end,
        "distance_nm": round(leg.passage.distance_nm, 1),
        "departs_day": number(leg.departs),
        "arrives_day": number(leg.arrives),
        "departs": iso(cruise.time_at(leg.departs)),
        "arrives": iso(cruise.time_at(leg.arrives)),
        "canals": leg.passage.canals,
        "track": [_lon_lat(*point) for point in leg.passage.track],
    }


def _option(option: Option | None) -> Json | None:
    if option is None:
        return None
    return {
        "buoys": option.buoys,
        "days": number(option.days),
        "distance_nm": round(option.distance_nm, 1),
        "time_lost_after": number(option.after.time_lost),
        "mean_ratio_after": number(option.after.mean_ratio),
        "proven": option.proven,
    }
