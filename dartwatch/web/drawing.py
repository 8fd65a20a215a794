"""Pages are drawn one at a time, on one thread, so that they never crowd out `/healthz`."""

import gzip
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor

MOST_WAITING = 40  # visitors; the server has more threads than this, so some are always free
_KEPT = 32  # pages


class Drawn:
    """A finished page, compressed once for all its visitors. One that is `refused` says why."""

    def __init__(self, text: str, refused: bool = False) -> None:
        self.body, self.refused = text.encode(), refused
        self.gzipped = gzip.compress(self.body, 3, mtime=0)


class BusyError(Exception):
    """Too many visitors are waiting already."""


class DrawingQueue:
    """Visitors who ask for the same thing share one drawing, which is kept for a while."""

    def __init__(self, most_waiting: int = MOST_WAITING) -> None:
        self._worker = ThreadPoolExecutor(1, "pages")
        self._places = threading.Semaphore(most_waiting)
        self._lock = threading.Lock()
        self._drawings: OrderedDict[Hashable, Future[Drawn]] = OrderedDict()
        self._version: Hashable = None

    def get(self, version: Hashable, key: Hashable, draw: Callable[[], Drawn]) -> Drawn:
        """Return the drawing for `key`. A new `version` of the data discards all earlier ones."""
        if not self._places.acquire(blocking=False):
            raise BusyError
        try:
            with self._lock:
                if version != self._version:
                    self._version, self._drawings = version, OrderedDict()
                if key not in self._drawings:
                    self._drawings[key] = self._worker.submit(draw)
                drawing = self._drawings[key]
                if len(self._drawings) > _KEPT:
                    self._drawings.popitem(last=False)
            return drawing.result()
        finally:
            self._places.release()
