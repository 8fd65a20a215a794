"""The 2011 Tohoku tsunami at eleven buoys, from NOAA's published slips."""

import matplotlib
import numpy as np
import pandas as pd

from dartwatch.report.palette import NAVY
from dartwatch.report.study.figures import STYLE, panels
from dartwatch.simulation.recipe import load_recipe
from dartwatch.simulation.resolved import ResolvedRecipe
from dartwatch.simulation.trials import ARRIVAL_SHARE
from dartwatch.simulation.waveforms import simulate
from dartwatch.table.names import source_name
from validation.page import IMAGES, signed

MINUTES = 22 * 60


def first_peak(wave):
    """Return the top of the first positive lobe, which is how the observed peaks are defined."""
    start = np.argmax(wave >= ARRIVAL_SHARE * wave.max())
    return start + wave[start : start + np.argmax(wave[start:] <= 0)].argmax()


def measure(shared, runner):
    folder = shared / "events/tohoku2011"
    buoys = pd.read_csv(folder / "stations.csv", index_col="id").sort_values("first_peak_min")
    slips = pd.read_csv(folder / "source.csv", index_col="unit_source")["slip_m"]
    points = {str(buoy.Index): (buoy.lon, buoy.lat) for buoy in buoys.itertuples()}
    resolved = ResolvedRecipe(load_recipe("world"), runner)
    waves = simulate(resolved, dict(slips.rename(source_name)), points, MINUTES)
    peaks = np.array([first_peak(wave) for wave in waves])
    late = peaks - buoys.first_peak_min
    heights = [wave[peak] for wave, peak in zip(waves, peaks, strict=True)] / buoys.first_peak_m
    good = (late.abs() <= np.maximum(3, 0.03 * buoys.first_peak_min)) & heights.between(0.5, 2)
    percent = 100 * late / buoys.first_peak_min
    with matplotlib.rc_context(STYLE):
        _draw(folder, buoys, waves)
    return [
        f"{good.sum()} of the {len(buoys)} buoys meet the aim. The times are off by "
        f"{signed(percent.min(), 1)}% to {signed(percent.max(), 1)}%. The heights are "
        f"{heights.min():.2f} to {heights.max():.2f} of the observed ones. "
        f"Misses: {', '.join(map(str, buoys.index[~good])) or 'none'}."
    ]


def _draw(folder, buoys, waves):
    figure, grid = panels(4, 3, 7)
    for axes, buoy, wave in zip(grid.flat, buoys.itertuples(), waves, strict=False):
        start = max(10, round(buoy.first_peak_min) - 45)
        record = pd.read_csv(folder / f"{buoy.Index}.csv", index_col=0)["residual_m"]
        axes.plot(
            record[record.index.to_series().between(start, start + 150)],
            color="#9aa0ab",
            lw=2,
            label="observed (NOAA NDBC)",
        )
        axes.plot(
            range(start, start + 150),
            wave[start : start + 150],
            color=NAVY,
            lw=1,
            label="dartwatch",
        )
        axes.set_title(buoy.Index)
    grid[-1, -1].set_axis_off()
    grid[-1, -1].legend(*grid[0, 0].get_legend_handles_labels(), loc="center")
    figure.supxlabel("Minutes after the earthquake", fontsize=9)
    figure.supylabel("Height (m)", fontsize=9)
    figure.savefig(IMAGES / "tohoku.png", dpi=100)
