"""Numbers, times and lists in words."""

import math
from collections.abc import Iterable, Sequence

from dartwatch.observation.model import BuoyState

MARKS = {"green": "●", "unknown": "★", "gap": "⊘", "yellow": "▲", "red": "■"}
_WITH_ARTICLE = "Islands", "Republic", "Philippines", "Maldives", "Bahamas", "Netherlands"


def times(ratio: float) -> str:
    """Return a ratio, such as `6.9×`, `36×` or `∞`."""
    if math.isinf(ratio):
        return "∞"
    return f"{ratio:.1f}×" if ratio < 9.95 else f"{ratio:.0f}×"


def minutes(length_min: float) -> str:
    """Return `45 min`, or `2 h 10 min` from two hours on. An endless time is `never`."""
    if math.isinf(length_min):
        return "never"
    whole = round(length_min)
    if whole < 120:
        return f"{whole} min"
    hours, rest = divmod(whole, 60)
    return f"{hours} h {rest} min" if rest else f"{hours} h"


def how_much_later(delay_min: float) -> str:
    """Return `25 min later`, `no later` or `never seen`."""
    if math.isinf(delay_min):
        return "never seen"
    return f"{minutes(delay_min)} later" if round(delay_min) else "no later"


def percent(share: float) -> str:
    """Return a share in per cent. What is nearly none, or nearly all, is not rounded to that."""
    if 1e-9 < share < 0.005:
        return "<1%"
    return ">99%" if 0.995 <= share < 1 - 1e-9 else f"{share:.0%}"


def gain(before: float, after: float) -> str:
    """Return a change in a mean ratio, in per cent."""
    return f"{100 * (after / before - 1):+.1f}%".replace("-", "−")


def count(number: int, noun: str) -> str:
    """Return `1 buoy`, or `3 watches`."""
    plural = f"{noun}es" if noun.endswith("ch") else f"{noun}s"
    return f"{number:,} {noun if number == 1 else plural}"


def series(items: Iterable[str], most: int = 4, last: str = "and") -> str:
    """Return `a, b and c`, or `a, b and 7 more`."""
    words = list(items)
    if len(words) > most:
        kept = max(1, most - 1)
        words = [*words[:kept], f"{len(words) - kept} more"]
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} {last} {words[-1]}"


def country(name: str) -> str:
    """Return a country's name for a sentence: `Chile`, or `the Philippines`."""
    takes_article = name.startswith("United") or name.endswith(_WITH_ARTICLE)
    return f"the {name}" if takes_article else name


def are(buoys: Sequence[str], state: str, most: int = 3) -> str:
    """Return `46402 is down`, or `46402 and 46403 are down`."""
    return f"{series(buoys, most)} {'is' if len(buoys) == 1 else 'are'} {state}"


def buoys(ids: Sequence[str], most: int = 8) -> str:
    """Return `buoy 46402`, or `buoys 46402 and 46403`."""
    return f"buoy{'s' * (len(ids) > 1)} {series(ids, most)}"


def sentence(clause: str) -> str:
    """Return a clause with a capital and a full stop."""
    return clause[:1].upper() + clause[1:] + ("" if clause.endswith(("?", ".")) else ".")


def buoy_title(buoy: BuoyState) -> str:
    """Return a buoy's ID and name."""
    return buoy.buoy.title
