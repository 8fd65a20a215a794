"""The buoys that take over from one another, and sums over them for many outages at once.

Each cell has a ladder: its buoys from the best to the worst, by forecast error or by time. An
outage moves the cell down to its first working buoy. So the cell reaches a rung only if the set of
buoys above that rung is all down. Many cells share such a set, and few sets are ever all down.
That is why a large batch of outages is worked out set by set, and not cell by cell.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from dartwatch.arrays import Bools, Cells, Floats, Ints

ALL = slice(None)
_CELL_BY_CELL_UP_TO = 70_000  # outages × cells; for fewer, finding the sets would not pay


@dataclass(frozen=True, eq=False)
class Tally:
    """A figure of each cell, to be added up by the cell's `group`, or else to be maximised.

    `figure` takes values of a ladder and their cells. It must not fall as a value grows.
    """

    figure: Callable[[Floats, Cells], Floats]
    group: Ints
    groups: int
    combine: np.ufunc = np.add


@dataclass(frozen=True, eq=False)
class Fall:
    """The cells that some outage moves down one more rung, and the sets of buoys that do it.

    Set `n` is set `parent[n]` of the fall before, and the buoy `buoy[n]`. The cell `cells[i]` falls
    from `before[i]` to `after[i]` if its set `sets[i]` is all down. The set `down_set[k]` is all
    down in the outage `outage[k]`.
    """

    parent: Ints
    buoy: Ints
    cells: Ints
    sets: Ints
    before: Floats
    after: Floats
    outage: Ints
    down_set: Ints


@dataclass(frozen=True, eq=False)
class Ladder:
    """Every cell's rungs, end to end. A cell's run from its `top` to its `bottom`.

    The bottom rung is what is left with no buoy. Its `buoy` is `buoys`, the number of buoys.
    """

    top: Ints
    bottom: Ints
    buoy: Ints
    value: Floats
    buoys: int

    @classmethod
    def of(cls, blocks: Iterable[tuple[Floats, Floats]]) -> "Ladder":
        """Build the ladders from blocks of cells, so that a large table needs little memory.

        A block has the values as `[cell, buoy]`, and each cell's value with no buoy. A buoy that
        does not beat that has no rung.
        """
        counts, buoys, values = [], [], []
        for by_buoy, with_none in blocks:
            offers = np.column_stack([with_none, by_buoy])  # first, so that it wins ties
            order = np.argsort(offers, axis=1, kind="stable")
            rungs = order.argmin(axis=1) + 1
            kept = order[np.arange(order.shape[1]) < rungs[:, None]]
            counts.append(rungs)
            no_buoy = by_buoy.shape[1]
            buoys.append(np.where(kept, kept - 1, no_buoy).astype(np.min_scalar_type(no_buoy)))
            values.append(offers[np.repeat(np.arange(len(offers)), rungs), kept])
        rungs = np.concatenate(counts)
        ends = np.cumsum(rungs)
        joined = np.concatenate(buoys), np.concatenate(values)
        return cls(ends - rungs, ends - 1, *joined, no_buoy)

    def __getitem__(self, cells: Cells) -> "Ladder":
        return replace(self, top=self.top[cells], bottom=self.bottom[cells])

    def rungs(self, down: Bools) -> Ints:
        """Return the rung of each cell's best working buoy: `[..., cell]` for `down[..., buoy]`."""
        outages = _with_no_buoy(np.atleast_2d(down))
        rungs = np.tile(self.top, len(outages))
        falling = np.flatnonzero(outages.take(self.buoy[self.top], axis=1))
        rows = falling // max(len(self.top), 1) * outages.shape[1]  # in the flattened outages
        while len(falling):
            rungs[falling] += 1
            is_down = outages.take(rows + self.buoy[rungs[falling]])
            falling, rows = falling[is_down], rows[is_down]
        return rungs.reshape(*down.shape[:-1], len(self.top))

    def best(self, down: Bools) -> Floats:
        """Return the value at each of those rungs."""
        return self.value[self.rungs(down)]

    def passed(self, cell: int, rung: int) -> list[int]:
        """Return the buoys that are better than this rung of a cell, the best first."""
        above = slice(self.top[cell], rung)
        return list(self.buoy[above][self.value[above] < self.value[rung]].tolist())

    def by_buoy(self) -> Floats:
        """Return the values as `[cell, buoy]`, infinite where a buoy has no rung."""
        cells, rungs = ranges(self.top, self.bottom - self.top)
        values = np.full((len(self.top), self.buoys), np.inf, self.value.dtype)
        values[cells, self.buoy[rungs]] = self.value[rungs]
        return values

    def tally(self, down: Bools, tallies: Sequence[Tally]) -> list[Floats]:
        """Return each tally as `[outage, group]`, for the outages `down[outage, buoy]`."""
        if len(down) * len(self.top) <= _CELL_BY_CELL_UP_TO or len(down) == 1:
            values = self.best(down)
            return [_totals(tally, values) for tally in tallies]
        at_top = self.value[None, self.top]
        totals = [np.repeat(_totals(tally, at_top), len(down), axis=0) for tally in tallies]
        for fall in self.falls(down):
            for tally, total in zip(tallies, totals, strict=True):
                _add_fall(total, tally, fall)
        return totals

    def falls(self, down: Bools) -> Iterator[Fall]:
        """Yield the fall from the first rung, then that from the second, until no cell falls."""
        down, width = _with_no_buoy(down), self.buoys + 1
        cells, rungs = np.arange(len(self.top)), self.top
        sets, set_count = np.zeros(len(cells), int), 1
        outage, down_set = np.arange(len(down)), np.zeros(len(down), int)  # the empty set, in all
        while True:
            keys, sets = _numbered(sets * width + self.buoy[rungs], set_count * width)
            parent, buoy = np.divmod(keys, width)
            known, down_set = _matches(down_set, parent, set_count)
            is_down = down[outage[known], buoy[down_set]]
            outage, down_set, set_count = outage[known[is_down]], down_set[is_down], len(keys)
            if not len(outage):
                return
            falling = np.flatnonzero(np.bincount(down_set, minlength=set_count)[sets])
            cells, sets, rungs = cells[falling], sets[falling], rungs[falling] + 1
            before, after = self.value[rungs - 1], self.value[rungs]
            yield Fall(parent, buoy, cells, sets, before, after, outage, down_set)


def _with_no_buoy(down: Bools) -> Bools:
    """Return the outages with a last column for the bottom rung, which is never down."""
    return np.column_stack([down, np.zeros(len(down), bool)])


def _totals(tally: Tally, values: Floats) -> Floats:
    """Return a tally as `[outage, group]`, from the cells' values as `[outage, cell]`."""
    totals = np.zeros(len(values) * tally.groups)
    slots = np.arange(len(values))[:, None] * tally.groups + tally.group
    tally.combine.at(totals, slots.ravel(), tally.figure(values, ALL).astype(float).ravel())
    return totals.reshape(len(values), tally.groups)


def _add_fall(totals: Floats, tally: Tally, fall: Fall) -> None:
    """Bring a fall into the totals of each outage in which it happens."""
    before, after = (tally.figure(values, fall.cells) for values in (fall.before, fall.after))
    changed = np.flatnonzero(after > before)
    steps = after[changed] - before[changed] if tally.combine is np.add else after[changed]
    slots = fall.sets[changed] * tally.groups + tally.group[fall.cells[changed]]
    keys, entry_of_step = _numbered(slots, len(fall.buoy) * tally.groups)
    entries = np.zeros(len(keys))  # one for each set and group
    tally.combine.at(entries, entry_of_step, steps.astype(float))
    sets, groups = np.divmod(keys, tally.groups)
    happens, entry = _matches(fall.down_set, sets, len(fall.buoy))
    places = fall.outage[happens] * tally.groups + groups[entry]
    tally.combine.at(totals.reshape(-1), places, entries[entry])


def _numbered(keys: Ints, limit: int) -> tuple[Ints, Ints]:
    """Return the distinct keys, which are below `limit`, in order, and each key's place in them."""
    if limit > 20 * len(keys):
        return np.unique(keys, return_inverse=True)
    is_used = np.zeros(limit, bool)  # quicker than sorting, where few keys are possible
    is_used[keys] = True
    distinct, places = np.flatnonzero(is_used), np.empty(limit, int)
    places[distinct] = np.arange(len(distinct))
    return distinct, places[keys]


def _matches(keys: Ints, sorted_keys: Ints, limit: int) -> tuple[Ints, Ints]:
    """Return every pair of places `i` and `j` at which `keys[i] == sorted_keys[j]`."""
    counts = np.bincount(sorted_keys, minlength=limit)
    return ranges((np.cumsum(counts) - counts)[keys], counts[keys])


def ranges(starts: Ints, lengths: Ints) -> tuple[Ints, Ints]:
    """Return for each number in these ranges the place of its range, and the number itself."""
    places = np.repeat(np.arange(len(starts)), lengths)
    return places, np.arange(len(places)) + (starts + lengths - np.cumsum(lengths))[places]
