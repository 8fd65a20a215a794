"""A whole report in words: its headline, its rankings, and what qualifies it."""

import shlex
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence

from dartwatch.assessment.difference import SiteChange
from dartwatch.assessment.measures import Score
from dartwatch.assessment.priorities import Repair
from dartwatch.assessment.result import Report
from dartwatch.assessment.selection import buoys_that_bear, coasts_at_stake
from dartwatch.assessment.settings import Settings, Status
from dartwatch.assessment.sites import Shown, SiteStatus
from dartwatch.geo import east_of
from dartwatch.observation.model import BuoyState, SharedOutage
from dartwatch.report.phrases.basic import buoy_title, count, country, sentence, series
from dartwatch.report.phrases.coast import site_label, why
from dartwatch.report.phrases.repairs import repair_plan
from dartwatch.table.model import Table
from dartwatch.timestamps import stamp

NO_WARNING = "dartwatch issues no tsunami warnings."
RATIO_KEY = (
    "An error ratio is a simulated forecast's error, now against usual. It promises no real "
    "accuracy."
)


def overall(report: Report) -> Shown:
    """Return the state that a whole report is shown as. It is a gap if each of its coasts is."""
    only_gaps = all(site.shown is Shown.GAP for site in report.sites.values() if not site.minor)
    return Shown.GAP if only_gaps and report.status is Status.GREEN else Shown(report.status)


def headline(report: Report) -> str:
    """Return the counts and the worst coast, or else that the buoys cannot be seen."""
    return blindness(report) or f"{counts(report)} {worst_coast(report)}".strip()


def blindness(report: Report) -> str:
    """Return why the buoys cannot be seen. It is empty if they can."""
    seen = report.observation
    if seen.stale:
        return f"Blind: {seen.blind}. What follows is stale, from {stamp(seen.time)}."
    return seen.blind and f"Blind: {seen.blind}. No buoy's state is known."


def counts(report: Report, sites: Iterable[SiteStatus] | None = None) -> str:
    """Return `17 coasts are red and 47 are yellow. 21 of 71 buoys are down.`"""
    return (
        f"{coast_counts(report.assessment.sites if sites is None else sites)} {buoy_counts(report)}"
    )


def coast_counts(sites: Iterable[SiteStatus]) -> str:
    """Return how many of these coasts are red, yellow and unknown. A single one is named."""
    judged = [site for site in sites if not site.minor]
    if len(judged) == 1:
        return f"{judged[0].name} is {site_label(judged[0])}."
    numbers, clauses = Counter(site.shown for site in judged), list[str]()
    for shown in (Shown.RED, Shown.YELLOW, Shown.UNKNOWN):
        if number := numbers[shown]:
            what = str(number) if clauses else count(number, "coast")
            clauses.append(f"{what} {'is' if number == 1 else 'are'} {shown}")
    return sentence(series(clauses) or "no coast is yellow or red")


def buoy_counts(report: Report) -> str:
    """Return how many buoys are down: of all, of the owner's, or of those that a filter needs."""
    ids: Collection[str] = [buoy.id for buoy in buoys_that_bear(report)]
    total = count(len(ids), "buoy")
    if owner := report.assessment.owner:
        ids = report.network.owned_by(owner)
        owners = series(sorted({report.buoys[buoy].buoy.owner for buoy in ids}))
        total = f"the {count(len(ids), 'buoy')} of {owners}"
    elif report.is_filtered:
        total = f"the {total} that {'matters' if len(ids) == 1 else 'matter'} here"
    seen = report.observation
    down, unknown = len(seen.down.intersection(ids)), len(seen.unknown.intersection(ids))
    state = f"{down} of {total} {'is' if down == 1 else 'are'} down"
    if not down:
        state = f"none of {total} is {'known to be ' * bool(unknown)}down"
    return sentence(state + (f", and the state of {unknown} is unknown" if unknown else ""))


def worst_coast(report: Report) -> str:
    """Return the worst coast and why it is so. With none hurt, return the coasts that are gaps."""
    sites = [site for site in report.assessment.sites if not site.minor]
    if report.assessment.owner:
        return _owners_worst(report)
    if len(sites) == 1:
        return why(sites[0])
    if hurt := coasts_at_stake(report):
        return f"{'The worst is' if hurt[1:] else 'It is'} {hurt[0].name}. {why(hurt[0])}"
    if doubted := [site for site in sites if site.shown is Shown.UNKNOWN]:
        return why(max(doubted, key=lambda site: site.feared.rank))
    gaps = series((site.name for site in sites if site.shown is Shown.GAP), 5)
    return (
        gaps
        and f"Even with every buoy working, none is close enough for most of the threat to {gaps}."
    )


def _owners_worst(report: Report) -> str:
    hurt, said = owners_coasts(report), "Those outages make no coast yellow or red."
    if hurt:
        where = count(len(hurt), "yellow or red coast")
        said = f"Those outages have a part in {where}. The worst is {hurt[0].name}. {why(hurt[0])}"
    if report.status.rank > (hurt[0].status if hurt else Status.UNKNOWN).rank:
        said += f" Other owners' outages make the network {report.status}."
    return said


def owners_coasts(report: Report) -> list[SiteStatus]:
    """Return the yellow and red coasts that have one of the owner's buoys among their causes."""
    owned = report.network.owned_by(report.assessment.owner or "")
    return [site for site in coasts_at_stake(report) if owned.intersection(site.causes)]


def total_cost(report: Report) -> str:
    """Return the whole network's time lost as a sentence. It is empty if none is lost."""
    lost = report.assessment.time_lost
    which = "these" if report.is_filtered else "all"
    said = f"On average over {which} coasts, {lost or 0:.1%} of the warning time is lost."
    return said if lost and len(report.sites) > 1 else ""


def first_repair(report: Report) -> str:
    """Return the first repair to make and what it gains, for a reader who is new to the terms."""
    if not report.assessment.repairs:
        return "No repair would gain anything here."
    first, measure = report.assessment.repairs[0], report.network.measure
    helps = f" {coasts(report, first.helps)} would gain most." if len(report.sites) > 1 else ""
    gain = measure.effect(measure.of(report.assessment) or 0, measure.of(first) or 0)
    return f"The first repair to make is {repair_title(report, first)}. With it, {gain}.{helps}"


def difference(report: Report, before: Report, changed: int) -> str:
    """Return what a what-if changes overall, if it changes that many coasts."""
    measure = report.network.measure
    coasts = f"It changes {count(changed, 'coast')}." if changed else "It changes no coast much."
    figures = measure.change(before.assessment, report.assessment)
    over = "these" if report.is_filtered else "all"
    return f"{coasts} Over {over} coasts, {measure.name}: {figures}." if figures else coasts


def shared_outage(outage: SharedOutage) -> str:
    """Return `11 buoys of NEMA are silent together`."""
    return f"{len(outage.buoys)} buoys of {outage.owner} are silent together"


def filter_note(report: Report) -> str:
    """Return what a filtered report covers. It is empty for a report on everything."""
    return selection_note(report.network.table, report.network.settings)


def selection_note(table: Table, settings: Settings) -> str:
    """Return the same, for any result on a part of a table."""
    chosen = table.find_zones(settings.zones)
    to, zones = places(table, settings), series(z.name for z in table.zones if z.id in chosen)
    parts = " ".join(filter(None, [to and f"to {to}", zones and f"from {zones}"]))
    return parts and f"Filtered: this covers only the threat {parts}."


def places(table: Table, settings: Settings) -> str:
    """Return the chosen coasts and countries, as in `Hilo and the coasts of Chile`."""
    sites, countries = table.find_sites(settings.sites), table.find_countries(settings.countries)
    names = [site.name for site in table.sites if site.id in sites]
    return series([*names, *(f"the coasts of {country(name)}" for name in countries)])


def repair_title(report: Report, repair: Repair) -> str:
    """Return what is to be repaired: a buoy, or an owner's data feed."""
    if repair.feed:
        return f"Data feed of {repair.feed}, {count(len(repair.buoys), 'buoy')}"
    return buoy_title(report.buoys[repair.buoy])


def time_down(report: Report, buoy: str) -> str:
    """Return `silent, 12 d`."""
    days, fault = report.days_down(buoy), report.buoys[buoy].fault
    return fault if days is None else f"{fault}, {days:.0f} d"


def coasts(report: Report, sites: Iterable[str], most: int = 3) -> str:
    """Return the names of these sites, each once."""
    names = {site.id: site.name for site in report.network.table.sites}
    return series((names.get(site, site) for site in dict.fromkeys(sites)), most)


def new_colours(report: Report, turned: Sequence[tuple[str, Status | Shown]], most: int = 3) -> str:
    """Return `Yap and Guam red; Naha yellow`."""
    said = []
    for colour in dict.fromkeys(colour for _, colour in turned):
        sites = [site for site, to in turned if to == colour]
        names = coasts(report, sites, most) + " coasts" * (len(sites) > most)
        said.append(f"{names} {'back to normal' if colour == Shown.GAP else colour}")
    return "; ".join(said)


def turning(report: Report, changes: Iterable[SiteChange]) -> str:
    """Return `turn Yap and Guam red; Naha yellow`. It is empty if no coast changes its colour."""
    turned = [change.after for change in changes if change.after.shown is not change.before.shown]
    turned.sort(key=lambda site: -site.status.rank)
    colours = new_colours(report, [(site.site, site.shown) for site in turned])
    return colours and f"turn {colours}"


def alone(report: Report, repair: Repair) -> str:
    """Return the network's measure after this repair, if it were the only one."""
    return report.network.measure.show(Score(repair.time_lost_alone, repair.mean_ratio_alone))


def _add_command(table: str, station: BuoyState, moved: bool) -> str:
    buoy = station.buoy
    place = f"{buoy.id}={east_of(-180, buoy.lon or 0):g},{buoy.lat:g}"
    option = "--move" if moved else "--add-at"
    return f"dartwatch plan --table {shlex.quote(table)} {option} {place} --save new.nc"


def unscored(report: Report, only: Callable[[BuoyState], bool] = bool) -> str:
    """Return the stations that the table lacks or misplaces, and a command to add the first."""
    stations = list(filter(only, report.observation.unscored))
    stations.sort(key=lambda station: (station.id not in report.buoys, not station.working))
    if not stations:
        return ""
    first, feed = stations[0], report.observation.listed_by
    each = series(
        (f"{s.id} ({'moved' if s.id in report.buoys else s.state}, {s.reason})" for s in stations),
        2,
    )
    said, table = (
        f"{feed} lists stations that dartwatch does not model: {each}.",
        report.network.table,
    )
    if not table.provenance.recipe:  # only a recipe can simulate a new position
        return said
    return (
        f"{said} To add {first.id}: {_add_command(table.location, first, first.id in report.buoys)}"
    )


def remarks(report: Report) -> list[str]:
    """Return what qualifies a report: shared outages, the operator's notes, and missing data."""
    seen, buoys = report.observation, buoys_that_bear(report)
    ids = {buoy.id for buoy in buoys}
    lines = [
        f"{shared_outage(outage)}, so the fault is probably in their data feed."
        for outage in seen.shared_outages
        if ids.intersection(outage.buoys)
    ]
    for buoy in buoys:
        plan = repair_plan(buoy, seen.time)
        if said := "; ".join(filter(None, [buoy.reason if buoy.forced else "", plan])):
            lines.append(f"Buoy {buoy.id}: {said}.")
    lines += seen.notes
    lines.append(unscored(report, lambda station: station.id in ids or not report.is_filtered))
    if owner := report.assessment.owner:
        lines.append(f"The repair order holds only the buoys of {owner}.")
    return [line for line in (*lines, *report.assessment.limits) if line]


def provenance(table: Table) -> str:
    """Return where the numbers come from, and what they are not."""
    return f"The numbers are from the table “{table.name}”. {table.provenance.origin} {NO_WARNING}"
