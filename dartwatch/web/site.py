"""The status site of a running service: from a visitor's question to a page."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache

from dartwatch.assessment.result import Report, make_report
from dartwatch.errors import DartwatchError
from dartwatch.report.links import Links, WhatIf
from dartwatch.service.monitor import Monitor
from dartwatch.web.drawing import DrawingQueue, Drawn
from dartwatch.web.rendering import render_pages
from dartwatch.web.service import Service
from dartwatch.web.visit import Page, Visit

_YIELD_S = 2  # how long a drawing waits for a poll, from which it would take the interpreter
_KEPT_FOR_S = 15  # a page's ages are at most this far behind
_MOST_OUTLOOKS = 4  # visitors who wait for one, on some of the server's spare threads


class NotReadyError(Exception):
    """The first poll has not finished."""


class StatusSite:
    """Draws pages from a monitor's latest report."""

    def __init__(self, monitor: Monitor) -> None:
        self._monitor = monitor
        self._queue, self._slow_queue = DrawingQueue(), DrawingQueue(_MOST_OUTLOOKS)
        self._service = lru_cache(maxsize=1)(lambda version: Service(monitor))

    @property
    def report(self) -> Report:
        """The real state."""
        if (report := self._monitor.report) is None:
            raise NotReadyError
        return report

    def what_if(self, down: Sequence[str], up: Sequence[str]) -> WhatIf:
        """Return the what-if of an address, from buoy IDs as typed."""
        lost, back = (tuple(sorted(self.report.network.find_buoys(ids))) for ids in (down, up))
        if both := set(lost) & set(back):
            raise DartwatchError(f"buoy {min(both)} cannot be both down and up")
        return WhatIf(lost, back)

    def document(self, key: object, what_if: WhatIf, write: Callable[[Report], str]) -> Drawn:
        """Return a file for programs, which is kept under `key`."""
        return self._drawn(self._queue, key, what_if, lambda report, _: Drawn(write(report)))

    def page(self, links: Links, gather: Callable[[Visit], Page]) -> Drawn:
        """Return the page at `links.path`, whose contents `gather` collects."""

        def draw(report: Report, service: Service) -> Drawn:
            visit = Visit(report, replace(links, network=report.network), service)
            page = gather(visit)
            html = render_pages([(visit, page)], self._monitor.setup.templates)
            return Drawn(html, refused=bool(page.error))

        queue = self._slow_queue if links.path == "outlook" else self._queue  # it takes seconds
        key = links.root, links.path, *links.query.items()
        return self._drawn(queue, key, links.what_if, draw)

    def _drawn(
        self,
        queue: DrawingQueue,
        key: object,
        what_if: WhatIf,
        draw: Callable[[Report, Service], Drawn],
    ) -> Drawn:
        monitor, real = self._monitor, self.report
        try:
            stored = monitor.store.path.stat().st_mtime_ns
        except OSError:
            stored = 0
        version = real, stored, monitor.clock().timestamp() // _KEPT_FOR_S

        def when_resting() -> Drawn:
            monitor.resting.wait(_YIELD_S)
            report = real
            if what_if:
                supposed = real.observation.supposing(what_if.down, what_if.up)
                report = make_report(real.network, supposed)
            return draw(report, self._service(version))

        return queue.get(version, (key, what_if), when_resting)
