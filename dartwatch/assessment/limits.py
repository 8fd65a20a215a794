"""What cannot be done with a table, for want of a column."""

from dartwatch.assessment.threat import has_rates, has_seismic_errors, has_times
from dartwatch.table.model import Table

_WITHOUT = {
    "rmse_se": "rmse_se_m, so ratios have no bands",
    "site_height": "site_height_m, so every zone is watched and all sources weigh the same",
}


def table_limits(table: Table) -> tuple[str, ...]:
    """Return a sentence for each column that the table lacks, with what follows from that."""
    lacks = [words for name, words in _WITHOUT.items() if name not in table.arrays]
    if not has_seismic_errors(table):
        no_order = "" if has_rates(table) and has_times(table) else " and no repair order"
        lacks.insert(0, f"full seismic_rmse_m column, so no mean ratios{no_order}")
    if not table.arrays.keys() & {"lead", "site_arrival"}:
        lacks.append("lead_min, so every RMSE counts as timely, whatever the warning time")
    return tuple(f"The table has no {words}." for words in lacks)
