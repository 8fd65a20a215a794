"""What statuses rest on besides the buoys, so that a change in it is not taken for an outage."""

from collections.abc import Mapping

from dartwatch.alerts.routing import Route
from dartwatch.assessment.network import Network
from dartwatch.assessment.settings import Settings

METHOD = "method"
_NO_BASIS = ("site_weights", "colour_by")  # the first sets no colour, and the second is the method
_FILTERS = ("sites", "zones", "owners", "buoys", "min_status")

Differences = dict[str, tuple[str | None, str | None]]  # old and new by name; None is the default


def basis_of(network: Network) -> dict[str, str]:
    """The table, the method, and each setting that bears on a status and is not at its default."""
    basis = {"table": f"{network.table.name} ({network.table.fingerprint})"}
    if network.by_threat:
        basis[METHOD] = "time" if network.by_time else "threat"
    defaults = vars(Settings())
    for name, value in vars(network.configured).items():
        both_empty = not value and not defaults[name]
        if name not in _NO_BASIS and value != defaults[name] and not both_empty:
            basis[name] = _as_text(value)
    return basis


def filters_of(route: Route) -> dict[str, str]:
    """Each key that narrows what a receiver hears, and is not at its default."""
    return {
        name: _as_text(getattr(route, name))
        for name in _FILTERS
        if getattr(route, name) != Route.model_fields[name].default
    }


def differences(old: Mapping[str, str], new: Mapping[str, str]) -> Differences:
    """What has changed between two results of `basis_of`, or of `filters_of`."""
    return {n: (old.get(n), new.get(n)) for n in sorted({*old, *new}) if old.get(n) != new.get(n)}


def _as_text(value: object) -> str:
    if isinstance(value, Mapping):
        value = [f"{key} {item}" for key, item in value.items()]
    return ", ".join(sorted(value)) if isinstance(value, list | tuple) else str(value)
