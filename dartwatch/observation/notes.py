"""The notes that say where a feed's data were missing or flawed."""

from collections.abc import Iterator, Mapping, Sequence

from dartwatch.observation.accounts import Account, FeedView
from dartwatch.observation.model import BuoyState, State
from dartwatch.observation.readings import Record, Unreadable

_NAMED = 3


def notes_on(view: FeedView, states: Mapping[str, BuoyState]) -> Iterator[str]:
    """Yield a sentence for each kind of missing or flawed data in a feed."""
    title, accounts = view.feed.title, list(view.accounts.values())
    if isinstance(view.listing, Unreadable):
        yield f"{title}'s station list could not be used: {view.listing.why}. Only readings count."
    yield from view.look.notes
    unreadable = [account for account in accounts if isinstance(account.file, Unreadable)]
    cause = view.unreadable()[1]
    if unreadable and not any(cause in note for note in view.look.notes):
        yield f"{title}'s file could not be read for {_named(unreadable)}: {cause}."
    here = [a for a in accounts if states[a.buoy.id].feed == view.feed.name]
    not_down = [a for a in here if states[a.buoy.id].state is not State.DOWN]
    if behind := [
        a for a in not_down if a.trace.newest and not a.is_current and a not in unreadable
    ]:
        yield f"{title} gave no current file for {_named(behind)}, so earlier readings were used."
    if by_flag := [a for a in not_down if states[a.buoy.id].working and not a.trace.newest]:
        whose = "Its" if len(by_flag) == 1 else "Their"
        yield f"{title} lists {_named(by_flag)} as working. {whose} readings were not checked."
    if flawed := [a for a in accounts if isinstance(a.file, Record) and a.file.bad_rows]:
        rows = sum(a.file.bad_rows for a in flawed if isinstance(a.file, Record))
        noun = "row" if rows == 1 else "rows"
        yield f"Skipped {rows} bad {noun} in the data of {_named(flawed)}."


def _named(accounts: Sequence[Account]) -> str:
    if len(accounts) > _NAMED:
        return f"{len(accounts)} buoys"
    noun = "buoy" if len(accounts) == 1 else "buoys"
    return f"{noun} {', '.join(account.buoy.id for account in accounts)}"
