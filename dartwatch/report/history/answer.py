"""The sentences with which the quarterly report opens."""

from dartwatch.history.availability import GOAL, GroupTally
from dartwatch.history.summary import Summary
from dartwatch.report.history import words
from dartwatch.report.phrases import count, series

THE_GOAL = f"the {GOAL:.0%} goal"


def answer(summary: Summary) -> list[str]:
    """Return three paragraphs: the availability, how each buoy did, and what the coasts lost."""
    return [_availability(summary.network), _buoys(summary), _coasts(summary)]


def premises(summary: Summary) -> list[str]:
    """Return the period, how much of it is known, and the rule that its colours follow."""
    past = summary.past
    sentences = [f"From {words.period(past)}.", words.coverage(past)]
    for feed in summary.feeds:
        if days := feed.days_in("blind"):
            sentences.append(f"The feed {feed.subject} could not be read for {words.length(days)}.")
    if later := summary.not_yet_listed:
        sentences.append(f"Not yet in NDBC's list, and so left out: {series(later, len(later))}.")
    return [*sentences, words.rules(past) if summary.sites or summary.watches else ""]


def _availability(fleet: GroupTally) -> str:
    buoys = count(len(fleet.buoys), "tsunami buoy")
    if not fleet.buoys:
        return ""
    if fleet.availability is None:
        return f"Nothing is known of this period, so {THE_GOAL} is not judged."
    if fleet.meets_goal is None:  # a figure would be quoted as if it stood for the period
        share, days = words.percent(fleet.share_known), fleet.days_known / len(fleet.buoys)
        return (
            f"Too little is known to judge {THE_GOAL} for availability. The state of the {buoys} "
            f"is known for only {words.length(days)} each, which is {share} of the period."
        )
    worked = f"The {buoys} worked for {words.percent(fleet.availability)} of the time on record"
    return f"{worked}. That {'meets' if fleet.meets_goal else 'misses'} {THE_GOAL}."


def _buoys(summary: Summary) -> str:
    fleet, said = summary.network, []
    judged = len(fleet.buoys) - fleet.count(None)
    if judged and len(fleet.buoys) > 1:
        said.append(f"{fleet.count(True)} of {count(judged, 'buoy')} met {THE_GOAL}.")
        said += [f"Too little is known of {fleet.count(None)} more."] * bool(fleet.count(None))
    if summary.outages:
        longest = summary.outages[0]
        name = summary.directory.name("buoy", longest.began.subject)
        said.append(
            f"The longest outage on record was {words.length(longest.days)}, at buoy {name}."
        )
    elif fleet.days_known:
        said.append("No outage is on record.")
    return " ".join(said)


def _coasts(summary: Summary) -> str:
    if not any(site.days_on_record for site in summary.sites):
        return ""
    red = "No coast is known to have been red, the worst grade."
    if summary.red_coasts:
        first, *others = summary.red_coasts
        name = summary.directory.name("site", first.subject)
        red = f"{name} was red, the worst grade, for {words.length(first.days_in('red'))}."
        red += f" {count(len(others), 'other coast')} also spent time in red." * bool(others)
    if not (summary.costs and summary.costs.whole.time_lost):
        return red
    lost = " to ".join(dict.fromkeys(f"{end:.1%}" for end in summary.costs.whole.time_lost))
    return f"On average over all coasts, outages took {lost} of the warning time. {red}"
