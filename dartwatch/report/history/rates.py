"""The rates that the service has seen: as JSON, and in the form that the config takes."""

from collections.abc import Mapping

from dartwatch.history.rates import SeenRates
from dartwatch.reading.names import key
from dartwatch.report.documents import Json
from dartwatch.report.phrases import count

_FEWEST = 5  # failures or repairs; a rate from fewer is easily off by half


def rates_json(seen: Mapping[str, SeenRates]) -> list[Json]:
    """Return each owner's counts, years and rates."""
    return [{"owner": owner, **vars(own), **own.per_year} for owner, own in seen.items()]


def rates_toml(seen: Mapping[str, SeenRates]) -> str:
    """Return a section of the config. A rate that rests on too few events is only a comment."""
    lines = []
    for owner, own in seen.items():
        events = {"failures_per_year": own.failures, "repairs_per_year": own.repairs}
        for name, rate in own.per_year.items():
            line = f"{key(owner)}.{name} = {rate:g}  # from {count(events[name], 'event')}"
            if events[name]:
                lines.append(line if events[name] >= _FEWEST else f"# {line}, which is too few")
    heading = "", "# The rates that were seen in this period, for the outlook", "[assessment.rates]"
    return "\n".join([*heading, *lines]) if lines else ""
