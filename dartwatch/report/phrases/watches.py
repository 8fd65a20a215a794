"""Watches in words."""

from dartwatch.assessment.settings import Status
from dartwatch.assessment.watches import NextFailure, Watch
from dartwatch.report.phrases.basic import count, how_much_later, series, times
from dartwatch.report.phrases.source import because


def cost(watch: Watch) -> str:
    """Return what today's outages do to a watch, as sentences. It is empty if they do nothing."""
    if watch.status is Status.UNKNOWN:
        return "Its colour depends on a buoy whose state is unknown."
    if watch.late is None:
        return ""
    is_capped = watch.status is Status.GREEN and (watch.red_share or watch.yellow_share)
    too_little = f" That is too little of the threat to colour {watch.site_name}."
    return because(watch.late) + (too_little if is_capped else "")


def banded(watch: Watch) -> str:
    """Return a watch's ratio, with its band of sampling error."""
    if watch.band is None or watch.band[0] == watch.band[1]:
        return times(watch.ratio)
    near = ", near the threshold" if watch.near_threshold else ""
    return f"{times(watch.ratio)} ({watch.band[0]:.1f}–{watch.band[1]:.1f}{near})"


def explanation(watch: Watch) -> str:
    """Return where a watch's ratio is worst, and which buoy is left there, as a clause."""
    if watch.status is Status.UNKNOWN:
        return "depends on a buoy whose state is unknown"
    if watch.ratio <= 1:
        return "every source has its best buoy"
    place = f"{watch.source_place} ({watch.source})" if watch.source_place else f"at {watch.source}"
    where, down = f"for an earthquake {place}", f"with {series(watch.causes)} down"
    if not watch.uncovered:
        return f"largest {where}, {down}; the best buoy left is {watch.relies_on}"
    others = len(watch.uncovered) - 1
    more = f", nor for {count(others, 'more source')}" if others else ""
    return f"no buoy is early enough {where}{more}, {down}"


def too_close(watch: Watch) -> str:
    """Return what a buoy is for where it can give no warning. For other watches it is empty."""
    if not watch.too_close:
        return ""
    return (
        f"This trench is so close to {watch.site_name} that the first warning cannot wait for a "
        "buoy. A reading shows how large the wave is, or lets the warning be cancelled."
    )


def failures(watch: Watch) -> str:
    """Return every next failure that would make a watch worse."""
    harmful = ", ".join(map(_failure, watch.harmful_failures))
    return f"{harmful}; any other leaves it as it is" if harmful else "none makes it worse"


def _failure(failure: NextFailure) -> str:
    """Return `46402 → 6.9× and 19 min later (yellow)`."""
    where = f" at {count(failure.uncovered, 'source')}" if failure.uncovered else ""
    later = f" and {how_much_later(failure.delay_min)}" if failure.delay_min else ""
    return f"{failure.buoy} → {times(failure.ratio)}{where}{later} ({failure.status})"
