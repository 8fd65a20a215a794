"""A plan as JSON."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from dartwatch.assessment.measures import Scored
from dartwatch.planning.coasts import BeforeAfter, BuoyStep, CoastChange, Effect, Value
from dartwatch.planning.comparison import (
    CostliestFailure,
    SourceChange,
    WatchComparison,
    WorstFailure,
)
from dartwatch.planning.plan import Plan
from dartwatch.planning.retiring import OtherChoice
from dartwatch.planning.search import Findings
from dartwatch.report.coverage.data import shares_json
from dartwatch.report.documents import SCHEMA, Json, number, ratio_keys
from dartwatch.report.plan.effects import notable
from dartwatch.report.plan.premises import premises_keys


def plan_json(plan: Plan) -> Json:
    """Return all that a plan holds."""
    comparison, spared, network = plan.comparison, plan.spared, plan.comparison.network
    return {
        "schema": SCHEMA,
        "table": network.table.name,
        "changes": plan.changes.describe(),
        **premises_keys(plan.start, network.table, plan.settings),
        **effect_keys(comparison.effect),
        "usual": _score_keys(comparison.usual),
        "worst_failure": _both(comparison.worst_failure, _costliest),
        "watches": [_watch(watch) for watch in comparison.watches],
        "aim": plan.findings and plan.findings.search.aim,
        "zones_searched": network.settings.zones if plan.findings else [],
        "suggestions": _suggestions(plan.findings, plan.additions) if plan.findings else [],
        "searched": _searched(plan.findings) if plan.findings else [],
        "retirements": [step_json(step) for step in spared.steps] if spared else [],
        "kept": [{"buoy": b.id, "note": b.note} for b in spared.kept] if spared else [],
        "proven": spared and spared.proven,
        "typical": spared and _other_choice(spared.typical),
        "worst": spared and _other_choice(spared.worst),
    }


def step_json(step: BuoyStep) -> Json:
    """Return what one buoy's return or loss does, given those before it."""
    return {
        "buoy": step.buoy.id,
        "name": step.buoy.name,
        "owner": step.buoy.owner,
        "note": step.buoy.note,
        **effect_keys(replace(step.effect, coasts=tuple(notable(step.effect.coasts)))),
    }


def effect_keys(effect: Effect) -> Json:
    """Return the overall figures before and after, and the coasts. The coverage is that at sea."""
    both = effect.coverage
    shares = both.each(lambda each: shares_json(each.shares("at_sea"))) if both else None
    return {
        **_score_keys(effect.score),
        "coverage_before": shares and shares.before,
        "coverage_after": shares and shares.after,
        "coasts": [_coast(coast) for coast in effect.coasts],
    }


def _score_keys(score: BeforeAfter[Scored]) -> Json:
    time_lost = _change_keys("time_lost", score.each(lambda own: own.time_lost))
    return time_lost | _change_keys("mean_ratio", score.each(lambda own: own.mean_ratio))


def _other_choice(choice: OtherChoice) -> Json:
    return {"buoys": choice.buoys, **vars(choice.score), "usual": vars(choice.usual)}


def _change_keys(name: str, change: BeforeAfter[float] | None) -> Json:
    """Return `NAME_before` and `NAME_after`."""
    before, after = (change.before, change.after) if change else (None, None)
    return {f"{name}_before": number(before), f"{name}_after": number(after)}


def _coast(coast: CoastChange) -> Json:
    worst, delay = coast.worst_ratio, coast.delay
    return {
        "site": coast.site.id,
        "name": coast.site.name,
        "mostly_gap": coast.score.after.mostly_gap,
        "not_modelled": coast.site.not_modelled,
        "shown_before": coast.shown.before,
        "shown_after": coast.shown.after,
        **_score_keys(coast.score),
        "worst": worst and {"before": ratio_keys(worst.before), "after": ratio_keys(worst.after)},
        **_change_keys("red_share", coast.red_share),
        "delay": delay
        and {
            "source": delay.source.id,
            "place": delay.source.place,
            "before_min": number(delay.before),
            "after_min": number(delay.after),
            "change_min": number(delay.minutes),
        },
    }


def _watch(watch: WatchComparison) -> Json:
    return {
        "site": watch.scope.site.id,
        "zone": watch.scope.zone.id,
        "main": watch.scope.main,
        "threat_share": number(watch.scope.threat_share),
        **_change_keys("mean_ratio", watch.mean_ratio),
        "improved": _sources(watch.improved),
        "worsened": _sources(watch.worsened),
        "gaps_closed": [source.id for source in watch.gaps_closed],
        "gaps_opened": [source.id for source in watch.gaps_opened],
        "worst_failure": _both(watch.worst_failure, _worst),
    }


def _both(change: BeforeAfter[Value | None], keys: Callable[[Value], Json]) -> Json:
    return {when: keys(value) if value else None for when, value in vars(change).items()}


def _worst(failure: WorstFailure) -> Json:
    return {"buoy": failure.buoy, **ratio_keys(failure.ratio)}


def _costliest(failure: CostliestFailure) -> Json:
    ratio, lost = number(failure.score.mean_ratio), number(failure.score.time_lost)
    return {"buoy": failure.buoy, "ratio": ratio, "infinite": False, "time_lost": lost}


def _sources(changes: Sequence[SourceChange]) -> list[Json]:
    return [
        {
            "source": change.source.id,
            "place": change.source.place,
            "factor": number(change.factor),
            "rmse_before": change.before,
            "rmse_after": change.after,
            "buoy": change.buoy,
        }
        for change in changes
    ]


def _suggestions(findings: Findings, steps: Sequence[BuoyStep]) -> list[Json]:
    return [
        {
            "id": place.id,
            "lon": place.point[0],
            "lat": place.point[1],
            "depth_m": round(place.depth_m),
            "distance_km": round(place.distance_km),
            "gain": number(place.gain),
            "screened_gain": number(place.screened_gain),
            **step_json(step),
        }
        for place, step in zip(findings.suggestions, steps, strict=True)
    ]


def _searched(findings: Findings) -> list[Json]:
    times = findings.time_gains
    return [
        {
            "lon": lon,
            "lat": lat,
            "gain": number(float(findings.gains[n])),
            "time_gain": None if times is None else number(float(times[n])),
        }
        for n, (lon, lat) in enumerate(findings.points)
    ]
