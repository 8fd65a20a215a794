"""An earthquake as a document."""

from collections import Counter
from collections.abc import Sequence

from dartwatch.assessment.quake import BuoyWave, QuakeView
from dartwatch.observation.model import State
from dartwatch.report import phrases
from dartwatch.report.layout.closing import key_to_terms, notes_chapter
from dartwatch.report.layout.model import Block, Cells, Chapter, Document, Listing, Remark, Styled
from dartwatch.report.links import Links
from dartwatch.report.quake import wording
from dartwatch.report.quake.map import quake_map
from dartwatch.timestamps import stamp

_FIRST_BUOYS, _FIRST_OTHERS = 12, 4
_TERMS = "Rupture", "At sea", "Tide gauge", "First peak", "Error ratio"


def quake_document(view: QuakeView, links: Links | None = None, whole: bool = False) -> Document:
    """Return the first reading, the map, the coasts and the sensors. `whole` lists every one."""
    report, rupture = view.report, view.rupture
    table, seen, links = report.network.table, report.observation, links or Links(report.network)
    first_buoys = (wave.buoy.buoy for wave in (*view.missed, view.first) if wave)
    return Document(
        title=f"{wording.title(view)}: what the buoys would see",
        answer=[
            wording.misplaced(rupture),
            *wording.doubts(view),
            wording.headline(view),
            " ".join(wording.findings(view)),
            wording.without_what_if(view),
            wording.other_sensors(view),
            wording.NOT_A_WARNING,
        ],
        premises=[f"{seen.origin or 'Buoy states'}: {stamp(seen.time)}."],
        chapters=[
            Chapter("", [quake_map(view, links)]),
            _first_readings(view),
            _coasts(view, links),
            _other_sensors(view, None if whole else _FIRST_OTHERS),
            _buoys(view, links, None if whole else _FIRST_BUOYS),
            Chapter("About the times", [wording.stand_in(rupture, table), wording.assumed(view)]),
            notes_chapter((coast.site for coast in view.coasts), first_buoys),
        ],
        table=table,
        what_if=seen.what_if,
        terms=key_to_terms(None, *_TERMS),
    )


def _first_readings(view: QuakeView) -> Chapter:
    """Return the first reading now and normally, if the table has tide gauges to compare."""
    rows, now = [], "With the what-if" if view.report.observation.what_if else "Now"
    for name, buoy in ((now, view.first), ("With every buoy up", view.first_in_full)):
        firsts = wording.firsts(view, buoy)
        cells = (f"{phrases.minutes(f[0])}, by {f[1]}" if f else "none" for f in firsts)
        rows.append([name, *cells])
    listing = Listing(("Buoys", "At sea", "At sea or at a tide gauge"), rows)
    return Chapter("Time to the first reading", [listing] if view.gauges else [])


def _coasts(view: QuakeView, links: Links) -> Chapter:
    rows: list[Cells] = [
        [
            Styled(coast.site.name, links.site(coast.site.id)),
            wording.lead(coast.lead.value if coast.lead else None),
            wording.lead(coast.full_lead_min),
            wording.ratio(coast),
            Styled(buoy, links.buoy(buoy))
            if coast.cover and (buoy := coast.cover.relies_on)
            else "",
            wording.coast_remarks(coast),
        ]
        for coast in view.coasts
    ]
    header = "Coast", "First measured", "Normally", "Error ratio", "Best buoy", "Remarks"
    exposed, notes = Remark(wording.MOST_EXPOSED), Remark(f"{wording.OFFSHORE} {wording.RATIO}")
    blocks: list[Block] = [exposed, Listing(header, rows), notes] if rows else []
    title = "Is the wave measured at sea before it reaches each coast?"
    return Chapter(title, [*blocks, wording.unreached(view)])


def _buoys(view: QuakeView, links: Links, most: int | None) -> Chapter:
    rows: list[Cells] = [
        [
            Styled(passage.buoy.buoy.title, links.buoy(passage.buoy.id)),
            Styled(passage.state, state="" if passage.state is State.UNKNOWN else passage.state),
            wording.moment(view, passage.arrival.value),
            wording.moment_and_range(view, passage.peak),
            wording.buoy_remarks(view, passage),
        ]
        for passage in view.passages
    ]
    header = "Buoy", "State", "Arrival", "First peak", "Remarks"
    listing = Listing(header, rows, (2,), most, _summed_up(view.passages[most:]))
    return Chapter(f"Buoys, in {_unit(view)}", [listing])


def _other_sensors(view: QuakeView, most: int | None) -> Chapter:
    rows = [
        [
            wave.sensor.name,
            wording.SENSORS[wave.sensor.kind],
            wave.sensor.country,
            wording.moment_and_range(view, wave.arrival),
            phrases.minutes(wave.sensor.transmit_min) if wave.sensor.transmit_min else "",
        ]
        for wave in wording.other_waves(view, most)
    ]
    listing = Listing(("Sensor", "Kind", "Country", "Arrival", "Sends every"), rows)
    return Chapter(f"The first other sensors, in {_unit(view)}", [listing])


def _unit(view: QuakeView) -> str:
    return "UTC" if view.rupture.earthquake.time else "minutes after the earthquake"


def _summed_up(later: Sequence[BuoyWave]) -> str:
    counts = Counter(passage.state for passage in later)
    text = f"The wave reaches {phrases.count(len(later), 'more buoy')} later: "
    text += phrases.series(f"{counts[state]} {state}" for state in State if counts[state])
    if faint := sum(passage.faint for passage in later):
        text += f". At {faint} of them it is {wording.FAINT}"
    return f"{text}. --all lists them."
