"""The paper's Aleutian results, and how far two of our own choices move them."""

import math
import shutil
import tempfile
from pathlib import Path

import numpy as np

from dartwatch import Settings, assess, load_table
from dartwatch.assessment.leave_out import Losses
from dartwatch.assessment.network import Network
from dartwatch.assessment.outage import Outage
from dartwatch.assessment.timeliness import Timeliness
from dartwatch.errors import DartwatchError
from dartwatch.geo import KM_PER_DEGREE
from dartwatch.report.study.network_figures import buoy_heights, log_correlation
from dartwatch.simulation.build import build_table
from dartwatch.simulation.recipe import AmbientFile, SiteEntry, load_recipe
from dartwatch.simulation.resolved import ResolvedRecipe
from dartwatch.simulation.triad import Triad
from dartwatch.table.names import source_runs
from validation.page import IMAGES, dartwatch, markdown

NAME = "aleutians-2016"
LETTERS = "UVWXYZ12345678"  # the paper's names for the table's buoys, in order
HILO, CRESCENT, SAN_LUIS = "hilo", "crescent-city", "port-san-luis"
RATIOS = [
    (HILO, "5", 7.1, "ac023b"),
    (HILO, "45", 11.2, "ac023b"),
    (HILO, "56", 9.7, "ac028b"),
    (HILO, "345", 23.0, "ac020b"),
    (CRESCENT, "23", 9.5, "ac012b"),
    (CRESCENT, "78", math.inf, "ac034b"),
    (SAN_LUIS, "Z1", 4.8, "ac008b"),
    (SAN_LUIS, "78", 13.7, "ac034b"),
    (SAN_LUIS, "678", 42.2, "ac034b"),
]
COLOURS = [
    (CRESCENT, "2", "red"),
    (SAN_LUIS, "7", "red"),
    (HILO, "2", "yellow"),
    (SAN_LUIS, "2", "yellow"),
    (SAN_LUIS, "5", "yellow"),
    (HILO, "UVW2", "yellow"),
    (CRESCENT, "UVW2", "red"),
    (SAN_LUIS, "UVW2", "yellow"),
]
FIGURES = (
    "rmse-by-buoy",
    "best-two",
    "leave-1-out",
    "leave-2-out",
    "shares",
    "buoy-height",
    "triad-scatter",
    "triad-rmse",
)
MOVE_KM = 30


def ids(letters):
    buoys = list(load_recipe(NAME).buoys)
    return [buoys[LETTERS.index(letter)] for letter in letters]


def watch(table, site, lost):
    return assess(table, ids(lost), settings=Settings(sites=[site])).watches[0]


def timely_triads(table):
    return int(Timeliness(table, Settings()).counts.sum())


def best_for_hilo(table, buoy):
    network = Network(table, Settings(sites=[HILO]))
    best = [network.buoys[n].id for n in network.cells.errors.by_buoy().argmin(axis=1)]
    return [table.sources[row].id for row in network.cells.source[np.array(best) == buoy]]


def harmless_to_hilo(table):
    return ids(letter for letter in LETTERS if watch(table, HILO, letter).status == "green")


def measure(shared, runner):
    table, recipe = load_table(NAME), load_recipe(NAME)
    record = {"ambient": AmbientFile(path=shared / "ambient/axial_15s.csv.gz")}
    buoys = {name: buoy.model_copy(update=record) for name, buoy in recipe.buoys.items()}
    real = build_table(recipe.model_copy(update={"buoys": buoys}), runner)
    moved = build_table(
        recipe.model_copy(update={"sites": dict(_moved_sites(recipe, runner))}), runner
    )
    with tempfile.TemporaryDirectory() as folder:
        for more in ([], ["--triad", "ac026b,46403,hilo", "--inputs", runner.inputs]):
            dartwatch("study", "--table", NAME, "--figures", folder, *more)
        for figure in FIGURES:
            shutil.copy(Path(folder) / f"{figure}.png", IMAGES)
    return [
        _facts(table, recipe, runner),
        _outages(table, real, moved),
        _colours(table, real, moved),
    ]


def _moved_sites(recipe, runner):
    resolved = ResolvedRecipe(recipe, runner)
    for name, site in recipe.sites.items():
        for bearing in range(0, 360, 45):
            east, north = (
                f(math.radians(bearing)) * MOVE_KM / KM_PER_DEGREE for f in (math.sin, math.cos)
            )
            lon, lat = site.lon + east / math.cos(math.radians(site.lat)), site.lat + north
            try:
                resolved.check_at_sea((lon, lat), name)
            except DartwatchError:
                continue
            yield f"{name}-{bearing}", SiteEntry(lon=lon, lat=lat)


def _around(moved, site):
    return [place.id for place in moved.sites if place.id.startswith(site)]


def _facts(table, recipe, runner):
    triad = Triad(recipe, "ac026b", "46403", HILO, runner)
    network = Network(table, Settings())
    correlations = [
        log_correlation(
            buoy_heights(network, scope).ravel(),
            network.cells.errors[scope.cells].by_buoy().ravel(),
        )[2]
        for scope in network.watches
    ]
    harmless = harmless_to_hilo(table)
    rows = [
        ("Worked example: first peak at 46403", "23 min", f"{triad.example_peak_min} min"),
        (
            "Worked example: maximum at Hilo",
            "2.3 cm",
            f"{100 * triad.example_at_site.max():.1f} cm",
        ),
        ("Timely triads, of 1470", 835, timely_triads(table)),
        ("46402 is best for Hilo at", "ac022b–ac025b", source_runs(best_for_hilo(table, "46402"))),
        ("Hilo stays green without any one of", " ".join(ids("UVWXY8")), " ".join(harmless)),
        (
            "Correlation of log RMSE with log height at the buoy, by site",
            "−0.88",
            ", ".join(f"{r:.2f}" for r in correlations).replace("-", "−"),
        ),
    ]
    return markdown(("Result", "Paper", "Ours"), rows)


def _outages(table, real, moved):
    def shown(ratio):
        return f"{ratio:.1f}" if math.isfinite(ratio) else "no cover"

    published = [(s, lost, f"{shown(r)} at {at}", "red") for s, lost, r, at in RATIOS]  # all over 4
    rows = []
    for site, lost, words, colour in published + [(s, lost, c, c) for s, lost, c in COLOURS]:
        ours, other = watch(table, site, lost), watch(real, site, lost)
        if words == ours.status:  # the paper gives only a colour, and ours agrees
            continue
        spread = sorted(watch(moved, near, lost).ratio for near in _around(moved, site))
        miss = "" if ours.status == colour else f", **{ours.status}**"
        rows.append(
            [
                ours.site_name,
                " ".join(ids(lost)),
                words,
                f"{shown(ours.ratio)} at {ours.source}{miss}",
                shown(other.ratio),
                "–".join(dict.fromkeys(map(shown, (spread[0], spread[-1])))),
            ]
        )
    return markdown(
        ("Site", "Without", "Paper", "Ours", "Real noise", f"Site moved {MOVE_KM} km"), rows
    )


def _colours(table, real, moved):
    def colours(of, site):
        network = Network(of, Settings(sites=[site]))
        full = Outage(network, frozenset())
        studies = (next(Losses(full, size).watches(network.watches)) for size in (1, 2, 3))
        ratios = np.concatenate([study.ratios for study in studies])
        return network.rule.ratio_colours(ratios)

    rows = []
    for site in table.sites:
        ours = colours(table, site.id)
        shifts = [(colours(moved, near) != ours).mean() for near in _around(moved, site.id)]
        noise = (colours(real, site.id) != ours).mean()
        spread = f"{min(shifts):.0%} to {max(shifts):.0%}"
        rows.append([site.name, f"{noise:.0%}", spread])
    title = f"Of all {len(ours)} ways to lose one to three buoys, the colour changes in"
    return markdown((title, "Real noise", f"Site moved {MOVE_KM} km"), rows)
