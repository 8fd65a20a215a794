"""What every JSON document and every CSV has in common."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from dartwatch.files import as_cell

SCHEMA = 1
Json = dict[str, Any]


def number(value: float | None) -> float | None:
    """Return a number for JSON, which has no infinity: that becomes null."""
    return round(value, 6) if value is not None and math.isfinite(value) else None


def ratio_keys(ratio: float) -> Json:
    """Return a ratio, and the flag that tells an infinite one from a missing one."""
    return {"ratio": number(ratio), "infinite": math.isinf(ratio)}


def csv_rows(keys: Sequence[str], rows: Iterable[Json]) -> Iterator[Sequence[object]]:
    """Yield a header, and each row's values under it."""
    yield keys
    for row in rows:
        yield [as_cell(row[key]) if isinstance(row[key], str) else row[key] for key in keys]
