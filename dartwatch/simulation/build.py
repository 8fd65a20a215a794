"""From a recipe to a table: waveforms, then trials, one basin at a time."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from dartwatch.arrays import Floats
from dartwatch.errors import DartwatchError
from dartwatch.simulation.ambient import Ambient, noise_mm
from dartwatch.simulation.ocean import SCHEME
from dartwatch.simulation.recipe import Recipe, Trials
from dartwatch.simulation.resolved import BasinModel, ResolvedRecipe, point_of
from dartwatch.simulation.reuse import check_extendable, reusable
from dartwatch.simulation.runner import Runner
from dartwatch.simulation.sensor_times import with_sensor_arrivals
from dartwatch.simulation.trials import run_trials
from dartwatch.simulation.waveforms import WaveformCache
from dartwatch.table.model import ARRAYS, Provenance, Table, check_size
from dartwatch.version import __version__

ORIGIN = "Simulated with dartwatch from open data. These are not NOAA's numbers."


def build_table(
    recipe: Recipe,
    runner: Runner,
    only: Collection[str] | None = None,
    base: Table | None = None,
) -> Table:
    """Build a recipe's table, or just the columns of the buoys in `only`.

    Whatever the table `base` holds already is taken from there, and not simulated again.
    """
    resolved = ResolvedRecipe(recipe, runner)
    if base and only is not None:  # these columns are meant to join it
        check_extendable(base, resolved)
    sources, sites, ambients = resolved.sources, resolved.sites, resolved.ambients()
    buoys = tuple(
        replace(buoy, noise_mm=noise_mm(ambients[buoy.id]))
        for buoy in resolved.buoys
        if only is None or buoy.id in only
    )
    sensors = resolved.sensors if only is None else ()
    check_size(len(sources), len(buoys), len(sites), len(sensors))
    rates = {"rate": resolved.rates()} if recipe.has_rates else {}
    trials = recipe.trials.model_dump(exclude={"seismic_baseline"})
    provenance = Provenance(
        ORIGIN, __version__, recipe.to_json(), resolved.checksums(), scheme=SCHEME, **trials
    )
    outline = Table(recipe.name, sources, buoys, sites, resolved.zones, provenance, {}, "", sensors)
    wanted = {"seismic_rmse": recipe.trials.seismic_baseline, "sensor_arrival": bool(sensors)}
    arrays: dict[str, Floats] = {
        name: np.full([len(outline.ids(axis)) for axis in axes], np.nan, np.float32)
        for name, (axes, _, _) in ARRAYS.items()
        if name not in ("lead", "rate") and wanted.get(name, True)
    }
    table = replace(outline, arrays=arrays)
    known = (base and reusable(base, resolved)) or outline.select(source=())
    placed = {(s.id, s.kind, s.lon, s.lat) for s in sensors}
    unmoved = {s.id for s in known.sensors if (s.id, s.kind, s.lon, s.lat) in placed}
    known = known.select(buoy=outline.ids("buoy"), sensor=unmoved)
    for basin in resolved.basins:
        for part in _missing_parts(basin, outline, known):
            _fill(table, _simulated(part, basin, ambients, recipe.trials, runner))
        near = {sensor.id for sensor in sensors if basin.has(sensor)}
        left = basin.groups.keys() - (known.ids("source") if near <= unmoved else ())
        if near and left:
            part = outline.select(source=left, sensor=near)
            _fill(table, with_sensor_arrivals(part, basin, runner))
    _fill(table, known)
    if np.isnan(arrays["rmse" if buoys else "site_arrival"]).all():
        reached = "both a buoy and a site" if buoys else "a site"
        raise DartwatchError(f"no wave reaches {reached} in time; give the basin more hours")
    return replace(table, arrays=arrays | rates)


def _missing_parts(basin: BasinModel, outline: Table, known: Table) -> Iterator[Table]:
    """Yield what is left to simulate in a basin. Receivers that its waves cannot reach stay NaN."""
    buoys = {buoy.id for buoy in outline.buoys if basin.reaches(point_of(buoy))}
    sites = {site.id for site in outline.sites if basin.reaches(point_of(site))}
    if new_sources := basin.groups.keys() - known.ids("source"):
        yield outline.select(source=new_sources, buoy=buoys, site=sites)
    if old_sources := basin.groups.keys() - new_sources:
        if new_buoys := buoys.difference(known.ids("buoy")):
            yield outline.select(source=old_sources, buoy=new_buoys, site=sites)
        if new_sites := sites.difference(known.ids("site")):
            yield outline.select(source=old_sources, buoy=buoys - new_buoys, site=new_sites)


def _simulated(
    part: Table, basin: BasinModel, ambients: Mapping[str, Ambient], trials: Trials, runner: Runner
) -> Table:
    """Return a part of the outline, with the arrays that the trials give it."""
    points = [*map(point_of, part.buoys), *map(point_of, part.sites)]
    waveforms, names = WaveformCache(basin, runner), part.ids("source")
    waveforms.fill(points)
    waves, noises = waveforms.groups(points, names), [ambients[buoy.id] for buoy in part.buoys]
    earliest = waveforms.earliest(points, names)
    arrays = run_sources(f"Trials, {basin.name}", names, waves, earliest, noises, trials, runner)
    arrays["rmse"] = _rounded(arrays["rmse"], bits=12)
    arrays["rmse_se"] = _rounded(arrays["rmse_se"], bits=5)
    return replace(part, arrays=arrays)


def _fill(table: Table, part: Table) -> None:
    """Write the numbers of a part of a table where they belong in its arrays."""
    for name in table.arrays.keys() & part.arrays.keys():
        positions = []
        for axis in ARRAYS[name][0]:
            row_of = {each: row for row, each in enumerate(table.ids(axis))}
            positions.append([row_of[each] for each in part.ids(axis)])
        table.arrays[name][np.ix_(*positions)] = part.arrays[name]


def run_sources(
    label: str,
    names: Sequence[str],
    waves: Iterable[Floats],
    earliest: Iterable[Floats],
    ambients: Sequence[Ambient],
    trials: Trials,
    runner: Runner,
) -> dict[str, Floats]:
    """Return a table's arrays, from `run_trials` on each source with its `waves` and `earliest`."""
    tasks = zip(names, waves, earliest, strict=True)
    rows = list(runner.run(label, lambda: partial(run_trials, trials, ambients), tasks, len(names)))
    return {name: np.array([row[name] for row in rows], np.float32) for name in rows[0]}


def _rounded(values: Floats, bits: int) -> Floats:
    """Drop the digits that are far below the sampling error. They would double the file."""
    fraction, exponent = np.frexp(values)
    return np.asarray(np.ldexp(np.round(fraction * 2**bits) / 2**bits, exponent), np.float32)
