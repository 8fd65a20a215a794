"""Reading a real ambient record, from CSV or from an NDBC file."""

from pathlib import Path

import numpy as np
from scipy.ndimage import maximum_filter1d

from dartwatch.arrays import Floats, Ints
from dartwatch.errors import DartwatchError, about
from dartwatch.feeds.buoy_file import one_buoys
from dartwatch.feeds.csv_file import parse_csv
from dartwatch.feeds.dart_file import is_dart_file, parse_record
from dartwatch.observation.readings import MINUTE_MEAN, RAW
from dartwatch.reading.text import MB, read_text
from dartwatch.simulation.ambient import RealRecord
from dartwatch.simulation.inversion import LONGEST_WINDOW, tide_basis

SIZE_LIMIT = 200 * MB
FEWEST_MINUTES = 120  # of possible starts
_LONGEST_MINUTES = 30 * 366 * 1440
_DISTURBED = 3.0  # times the median window's departure from the tide
# Deep water is about 1 mm noisy. A steady wave that trips a buoy's 30 mm trigger has an RMS of 21.
LOUDEST_M = 0.02
QUIETEST_M = 5e-5  # rounding to whole millimetres alone leaves more than this


def read_ambient(path: Path, time_column: str = "", height_column: str = "") -> RealRecord:
    """Read a buoy's record of a quiet sea, as one-minute means.

    Windows with a gap, a spike, a step or a tsunami in them are left out.
    """
    seconds, heights = _samples(read_text(path, SIZE_LIMIT), path, time_column, height_column)
    known = np.isfinite(heights)
    minutes, heights = seconds[known] // 60, heights[known]
    starts = np.zeros(0, int)
    if len(minutes) > LONGEST_WINDOW:
        if np.ptp(minutes) > _LONGEST_MINUTES:
            raise DartwatchError(f"{path}: the record spans more than the limit of 30 years")
        minutes = minutes - minutes.min()
        counts = np.bincount(minutes)
        means = np.bincount(minutes, heights - np.median(heights)) / np.maximum(counts, 1)
        # A minute with fewer samples than usual has its mean off centre, which the tide would show.
        broken = counts < np.median(counts[counts > 0])
        spoiled = maximum_filter1d(
            broken, LONGEST_WINDOW, origin=-(LONGEST_WINDOW // 2), mode="constant", cval=1
        )
        starts = np.flatnonzero(~spoiled)
    if len(starts) < FEWEST_MINUTES:
        raise DartwatchError(
            f"{path}: needs over {FEWEST_MINUTES + LONGEST_WINDOW} unbroken minutes of samples "
            "at most a minute apart; 15-minute data cannot stand in for them"
        )
    roughness = _roughness(means, starts)
    noise_m = float(np.median(roughness))
    if noise_m > LOUDEST_M:  # disturbed throughout, so with no quiet windows to be judged against
        raise DartwatchError(
            f"{path}: the sea departs from the tide by {1000 * noise_m:,.0f} mm RMS, over the "
            f"limit of {1000 * LOUDEST_M:g} mm for ambient noise; "
            "is it a tsunami, or not in metres?"
        )
    if noise_m < QUIETEST_M:
        raise DartwatchError(
            f"{path}: it has almost no noise (under {1000 * QUIETEST_M:g} mm RMS); "
            "is it a stuck sensor, or a predicted tide?"
        )
    return RealRecord(means, starts[roughness <= _DISTURBED * noise_m], noise_m)


def _roughness(means: Floats, starts: Ints) -> Floats:
    basis = tide_basis()[LONGEST_WINDOW]
    windows = np.lib.stride_tricks.sliding_window_view(means, LONGEST_WINDOW)
    parts = (windows[part] for part in np.array_split(starts, len(starts) // 50_000 + 1))
    return np.concatenate([(part - part @ basis.T @ basis).std(axis=1) for part in parts])


def _samples(text: str, path: Path, time: str, height: str) -> tuple[Ints, Floats]:
    if is_dart_file(text):
        with about(path):
            record = parse_record(text)
        # An archive of 15-second values is averaged; a real-time file has its means already.
        means, raw = record.kinds == MINUTE_MEAN, record.kinds == RAW
        finest = record.where(raw if raw.sum() > 4 * means.sum() else means)
        seconds, first = np.unique(finest.seconds, return_index=True)
        return seconds, finest.heights_m[first]
    # Its heights may be about the mean level, so 0 is a reading.
    record = one_buoys(parse_csv(text, str(path), time, height, zero_is_missing=False), str(path))
    return record.seconds, record.heights_m
