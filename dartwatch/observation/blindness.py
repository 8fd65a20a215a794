"""The rules that tell a failed feed from failed buoys."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from statistics import median_low

from dartwatch.observation.accounts import FUTURE, Account, FeedView
from dartwatch.observation.readings import StationList, Unreadable
from dartwatch.observation.rules import BUNDLE_SPREAD, LIST_LIFE, QUORUM, Rules
from dartwatch.timestamps import stamp

FROZEN_AFTER = timedelta(hours=7)


def blind_feeds(views: Sequence[FeedView], rules: Rules, now: datetime) -> dict[str, str]:
    """Return the name of each feed that has itself failed, with the reason."""
    views = [view for view in views if view.accounts]
    reasons = {
        v.feed.name: _unreadable(v) or _frozen(v, rules, now) or _most_failing(v, rules, now)
        for v in views
    }
    if any(reasons.values()) and _all_stopped(views, rules, now):
        for view in views:
            together = f"{view.feed.title} has stopped too; is this machine's clock right?"
            reasons[view.feed.name] = reasons[view.feed.name] or together
    return {name: reason for name, reason in reasons.items() if reason}


def _all_stopped(views: Sequence[FeedView], rules: Rules, now: datetime) -> bool:
    """Return whether no file of any feed has a recent reading, as when our clock is ahead.

    A small feed cannot show that by itself. One buoy alone may really have failed.
    """
    last = max(filter(None, (view.newest for view in views)), default=None)
    files = sum(view.files_read for view in views)
    return files > 1 and last is not None and now - last > rules.late_after


def shows_working(account: Account, rules: Rules, now: datetime) -> bool:
    """Return whether this feed, in this poll, shows the buoy in good health."""
    trace = account.trace
    if trace.newest is None:
        return not account.was_read and account.was_flagged_lately(now)
    return account.is_current and not trace.broken_since and now - trace.newest <= rules.late_after


def _unreadable(view: FeedView) -> str:
    title, buoys, read = view.feed.title, len(view.accounts), view.files_read
    unreadable, cause = view.unreadable()
    files = read + unreadable
    if cause == FUTURE and 2 * unreadable >= files >= QUORUM:
        return f"{unreadable} of {files} buoy files are {FUTURE}; is this machine's clock right?"
    if view.has_list:
        return ""
    # Without a list that failed, an absent file may be one that nobody saved.
    if 10 * read > (buoys if view.listing else files):
        return ""
    if not unreadable and read:
        cause = f"only {read} of {buoys} found"
    if isinstance(view.listing, Unreadable) and view.listing.why != cause:
        return f"{title} cannot be read: station list: {view.listing.why}; buoy files: {cause}"
    return f"{title} cannot be read: {cause if unreadable or read else 'no file was found'}"


def _frozen(view: FeedView, rules: Rules, now: datetime) -> str:
    newest, served = view.newest, view.look.listing
    # A few silent buoys prove nothing about the feed, unless its list has stopped as well.
    list_stopped = isinstance(served, StationList) and now - served.created > LIST_LIFE
    if view.files_read < QUORUM and not list_stopped:
        return ""
    # One owner's feed has no list, and its buoys may all keep the same hours.
    limit = FROZEN_AFTER if served else rules.late_after
    if newest and now - newest < limit:
        return ""
    last = f"is from {stamp(newest)}" if newest else "is missing"
    return f"{view.feed.title}'s feed is frozen: the newest reading anywhere {last}"


def _most_failing(view: FeedView, rules: Rules, now: datetime) -> str:
    """Return a reason if most of the feed's buoys fail together, which is a fault of the feed."""
    expected = _expected(view, rules, now)
    failing = [account for account in expected if not shows_working(account, rules, now)]
    if len(expected) < QUORUM or 2 * len(failing) < len(expected):
        return ""
    owners = {account.buoy.owner for account in failing}
    others_work = any(account.buoy.owner not in owners for account in expected)
    if len(owners) == 1 and others_work and all(account.is_denied for account in failing):
        return ""  # the feed works, and says itself that it has lost this one owner
    title, count = view.feed.title, f"{len(failing)} of {len(expected)} buoys"
    unread = sum(not account.was_read for account in failing)
    if 2 * unread > len(failing):
        unreadable, cause = view.unreadable()
        if 2 * unreadable >= unread:
            return f"{title} cannot be read for {count}: {cause}"
        return f"{title}'s feed has lost {count} at once"
    if 2 * sum(bool(account.trace.broken_since) for account in failing) > len(failing):
        return f"{title}'s feed is garbled: the data of {count} have broken together"
    return f"{title}'s feed is stalled: {count} have turned late together"


def _expected(view: FeedView, rules: Rules, now: datetime) -> Sequence[Account]:
    """Return the buoys that earlier polls, recent readings or the list show should work."""
    times = [a.trace.newest for a in view.accounts.values() if a.trace.newest and a.was_read]
    usual = median_low(times) if times else now

    def is_expected(account: Account) -> bool:
        newest = account.trace.newest
        if account.before.working:
            return True
        if newest is None or not account.was_read or account.trace.broken_since:
            return False
        stopped_with_most = not view.has_list and abs(newest - usual) <= BUNDLE_SPREAD
        return now - newest <= rules.down_after or account.is_flagged or stopped_with_most

    return list(filter(is_expected, view.accounts.values()))
