"""What colours rest on besides the buoys, so that a change in it is not taken for an outage."""

from collections.abc import Mapping

from dartwatch.alerts.routing import Route
from dartwatch.assessment.network import Network
from dartwatch.assessment.settings import Settings

OWN = "your "  # what the name of each of a receiver's own filters starts with
_NO_BASIS = ("site_weights", "rates")  # these set no colour
_FILTERS = ("sites", "zones", "owners", "buoys", "min_status")


def basis_of(network: Network, route: Route) -> dict[str, str]:
    """Return the table, and each setting or filter that bears on alerts and is not the default."""
    basis = {"table": f"{network.table.name} ({network.table.fingerprint})"}
    defaults = vars(Settings())
    for name, value in vars(network.configured).items():
        if name not in _NO_BASIS and _as_text(value) != _as_text(defaults[name]):
            basis[name] = _as_text(value)
    for name in _FILTERS:
        if getattr(route, name) != Route.model_fields[name].default:
            basis[OWN + name] = _as_text(getattr(route, name))
    return basis


def _as_text(value: object) -> str:
    if isinstance(value, Mapping):
        value = [f"{key} {item}" for key, item in value.items()]
    return ", ".join(sorted(value)) if isinstance(value, list | tuple) else str(value)
