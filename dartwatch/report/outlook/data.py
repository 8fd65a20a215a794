"""An outlook as JSON. Its `sites` are also the CSV's rows."""

from dataclasses import asdict

from dartwatch.reliability.chain import DRAWS, SAMPLING_ERROR
from dartwatch.reliability.outlook import BuoyChances, CoastChances, Outlook
from dartwatch.report.documents import SCHEMA, Json
from dartwatch.report.plan.premises import premises_keys


def outlook_json(outlook: Outlook) -> Json:
    """Return all that an outlook holds. Chances are rounded to 0.01, and days to 0.1."""
    scenario, network = outlook.scenario, outlook.report.network
    return {
        "schema": SCHEMA,
        "table": network.table.name,
        **premises_keys(outlook.report.observation, network.table, network.settings),
        "start": str(scenario.start),
        "until": str(scenario.until),
        "days": scenario.days,
        "draws": DRAWS,
        "seed": scenario.seed,
        "sampling_error": round(SAMPLING_ERROR, 3),
        "no_repairs": scenario.no_repairs,
        "repairs_due": {buoy: str(day) for buoy, day in scenario.due},
        "rates": [asdict(rates) | {"buoys": ids} for rates, ids in scenario.fleets.items()],
        "sites": list(map(_coast, outlook.coasts)),
        "buoys": list(map(_buoy, outlook.buoys)),
        "red_coasts": [
            {"date": str(scenario.date_of(day)), "mean": round(mean, 2), "low": low, "high": high}
            for day, (mean, low, high) in enumerate(outlook.red_coasts)
        ],
    }


def _coast(coast: CoastChances) -> Json:
    return {
        "site": coast.site.site,
        "name": coast.site.name,
        "country": coast.site.country,
        "status": coast.site.status,
        "mostly_gap": coast.site.mostly_gap,
        "p_red": round(coast.p_red, 2),
        "p_yellow_or_red": round(coast.p_yellow_or_red, 2),
        "p_ever_red": round(coast.p_ever_red, 2),
        "days_red": round(coast.days_red, 1),
    }


def _buoy(buoy: BuoyChances) -> Json:
    return {
        "id": buoy.state.id,
        "state": buoy.state.shown,
        "p_down": round(buoy.p_down, 2),
        "days_red": round(buoy.days_red, 1),
        "sites": [site.site for site in buoy.sites],
    }
