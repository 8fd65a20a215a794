"""Which DART buoy outages matter, for which coast, and what to repair first.

These names are the public Python API. Everything in the subpackages may change.
"""

from dartwatch.api.functions import assess, coverage, outlook, quake, read_states
from dartwatch.api.results import Answer, Assessment, States
from dartwatch.assessment.settings import Settings, Status
from dartwatch.errors import DartwatchError
from dartwatch.table.model import Table
from dartwatch.table.netcdf import load_table
from dartwatch.version import __version__

__all__ = [
    "Answer",
    "Assessment",
    "DartwatchError",
    "Settings",
    "States",
    "Status",
    "Table",
    "__version__",
    "assess",
    "coverage",
    "load_table",
    "outlook",
    "quake",
    "read_states",
]
