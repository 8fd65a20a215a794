"""What happened, for a terminal: a short briefing, or the whole list."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import datetime

from dartwatch.history.deliveries import Delivery
from dartwatch.history.directory import Directory
from dartwatch.history.news import colour_changes, net_colour_changes, newest_first, turns
from dartwatch.history.outages import outages
from dartwatch.history.past import Past
from dartwatch.history.spans import BLIND, DAY, ONE_FEED, REMOVED, Change
from dartwatch.report.history import words
from dartwatch.report.layout.model import Chapter, Document, Listing
from dartwatch.report.phrases import count, series
from dartwatch.report.terminal import columns
from dartwatch.timestamps import stamp

_MOST_TURNS, _MOST_COLOURS, _MOST_OTHERS = 15, 10, 3
_NOTHING = "Nothing was recorded in that time."


def events_text(events: Sequence[Change], directory: Directory, width: int) -> str:
    """Return one line for each event."""
    rows = ([stamp(e.time), e.subject, _step(e, directory), _marked(e.detail, e)] for e in events)
    return "\n".join(columns(rows, width)) or _NOTHING


def briefing_document(
    past: Past,
    deliveries: Sequence[Delivery],
    directory: Directory,
    last_poll: datetime | None,
    repair_plans: Mapping[str, str],
) -> Document:
    """Return a screenful at most, with the newest changes first."""
    buoys, sites, watches = (_last_states(past, kind) for kind in ("buoy", "site", "watch"))
    turned = newest_first(turn for buoy in past.subjects("buoy") for turn in turns(past, buoy))
    polled = f"The last poll was at {stamp(last_poll)}." if last_poll else "No poll has been made."
    sentences = [f"{words.coverage(past)} {polled}"]
    if past.polling and past.polling[-1].state == BLIND:
        sentences.append(f"The service was blind at the end: {past.polling[-1].detail}.")
    sentences += [_buoys(buoys, turned), _coasts(sites, directory)]
    sentences.append(words.rules(past) if sites or watches else "" if buoys else _NOTHING)
    feeds = (change for feed in past.subjects(ONE_FEED) for change in past.changes(ONE_FEED, feed))
    blind = [_row(c, directory) for c in newest_first(feeds) if BLIND in (c.was, c.state)]
    colours = [_row(change, directory) for change in _colour_changes(past)]
    chapters = [
        _chapter("Outages and returns", "Buoy", _turns(past, turned, directory), _MOST_TURNS),
        Chapter("", [repair_plans.get(buoy, "") for buoy in sorted(buoys)]),
        _chapter("Coasts that changed colour", "Coast", colours, _MOST_COLOURS),
        _chapter("Feeds", "Feed", blind, _MOST_OTHERS),
        *_messages(deliveries),
        Chapter("", ["--all lists every change, and --summary gives availability."]),
    ]
    return Document(words.period(past), sentences, [], chapters, table=None)


def _last_states(past: Past, kind: str) -> dict[str, str]:
    lasts = (last for subject in past.subjects(kind) for last in past.course(kind, subject)[-1:])
    return {last.subject: last.state for last in lasts if last.state != REMOVED}


def _colour_changes(past: Past) -> list[Change]:
    """Return every change if watches were asked for, and otherwise each coast's net change."""
    if not past.subjects("watch"):
        return net_colour_changes(past)
    keys = ((kind, subject) for kind in ("site", "watch") for subject in past.subjects(kind))
    return newest_first(change for key in keys for change in colour_changes(past, *key))


def _chapter(title: str, subject: str, rows: list[list[str]], most: int) -> Chapter:
    rest = f"and {len(rows) - most:,} more"
    return Chapter(title, [Listing(("Time", subject, ""), rows, most=most, rest=rest)])


def _buoys(states: dict[str, str], turned: Sequence[Change]) -> str:
    went = Counter(turn.state for turn in turned)
    news = f"{count(went['down'], 'new outage')} and {count(went['up'], 'return')}."
    if len(states) < 2:
        return "".join(f"{news} When last seen, {b} was {state}." for b, state in states.items())
    down = [buoy for buoy, state in states.items() if state == "down"]
    tally = f"{len(down)} of {len(states)} buoys {'was' if len(down) == 1 else 'were'} down"
    if down:
        tally += f" ({series(down, 6)})"
    if unknown := sum(state == "unknown" for state in states.values()):
        tally += f" and {unknown} unknown"
    return f"{news} When last seen, {tally}."


def _coasts(states: dict[str, str], directory: Directory) -> str:
    colours = {
        directory.name("site", site): words.state(directory.shown_state("site", site, state))
        for site, state in states.items()
    }
    if len(colours) <= 3:
        each = series(f"{name} was {colour}" for name, colour in colours.items())
        return f"When last seen, {each}." if each else ""
    tally = Counter(colours.values()).most_common()
    return f"Coasts when last seen: {series((f'{n} {colour}' for colour, n in tally), 5)}."


def _turns(past: Past, turned: Sequence[Change], directory: Directory) -> list[list[str]]:
    lasted = {
        (buoy, outage.ended.time): words.length((outage.ended.time - outage.began.time) / DAY)
        for buoy in {turn.subject for turn in turned}
        for outage in outages(past, buoy)
        if outage.ended
    }
    rows = []
    for turn in turned:
        what = f"down: {turn.detail}" if turn.detail else "down"
        if turn.state == "up":
            length = lasted.get((turn.subject, turn.time))
            what = f"back after {length}" if length else "back"
        rows.append([stamp(turn.time), directory.name("buoy", turn.subject), _marked(what, turn)])
    return rows


def _row(change: Change, directory: Directory) -> list[str]:
    what = "; ".join(filter(None, [_step(change, directory), change.detail]))
    return [stamp(change.time), directory.name(change.kind, change.subject), _marked(what, change)]


def _messages(deliveries: Sequence[Delivery]) -> list[Chapter]:
    tally = series(f"{n:,} {state}" for state, n in Counter(d.state for d in deliveries).items())
    troubled = [
        [stamp(d.time), d.receiver, ": ".join(filter(None, [d.state, d.error]))]
        for d in reversed(deliveries)
        if d.state != "sent"
    ]
    listing = _chapter("Pending or refused messages", "Receiver", troubled, _MOST_OTHERS)
    return [Chapter("", [f"Messages: {tally}" if tally else ""]), listing]


def _step(change: Change, directory: Directory) -> str:
    states = filter(None, [change.was, change.state])
    shown = (directory.shown_state(change.kind, change.subject, state) for state in states)
    return " → ".join(map(words.state, shown))


def _marked(text: str, change: Change) -> str:
    return f"{text} (imported)".strip() if change.imported else text
