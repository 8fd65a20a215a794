"""Requests to a feed's server: a few at a time, and only for what has changed."""

import queue
import time
from collections.abc import Callable, Mapping, Sequence
from datetime import timedelta
from pathlib import Path
from typing import Any, NamedTuple, cast
from urllib.parse import urljoin, urlsplit

from dartwatch.errors import DartwatchError
from dartwatch.feeds.workers import AT_A_TIME, JobPool, Key, Result
from dartwatch.observation.readings import Unreadable
from dartwatch.reading.text import decode
from dartwatch.transport import HttpClient, Reply, TransportError

_BACKOFF_S = (0.5, 2.0)
_UNREACHABLE_AFTER = 2 * AT_A_TIME  # failures to connect, with no reply at all
_REDIRECTS = 3
_LONGEST_REQUEST_S = 30.0
_LONGEST_WAIT_S = 3600  # whatever `Retry-After` asks for


class Held(NamedTuple):
    """What an address last served."""

    content: Any
    conditions: Mapping[str, str]
    partial_reads: int = 0  # since it was last read whole


class FeedServer:
    """What is kept of a feed's server from poll to poll."""

    def __init__(self, title: str, ca_file: Path | None, deadline: timedelta) -> None:
        self.title, self.ca_file, self.deadline_s = title, ca_file, deadline.total_seconds()
        self.pool = JobPool(title)
        self.not_before = 0.0  # on the monotonic clock
        self.held: dict[str, Held] = {}


class Poll:
    """The requests of one poll, which share a deadline and a count of failed connections."""

    def __init__(self, server: FeedServer) -> None:
        self.server, self.end = server, time.monotonic() + server.deadline_s
        self.private_headers: Mapping[str, str] = {}
        self._replied = False
        self._failures_to_connect: list[str] = []
        self._clients = [HttpClient(server.ca_file) for _ in range(AT_A_TIME)]
        self._idle: queue.SimpleQueue[HttpClient] = queue.SimpleQueue()
        for client in self._clients:
            self._idle.put(client)

    def each(
        self, job: Callable[[Key], Result | None], keys: Sequence[Key]
    ) -> dict[Key, Result | Unreadable]:
        """Return the job's result for each key, within the deadline. None is left out."""
        found = self.server.pool.run(job, keys, self.end)
        return {key: result for key, result in found.items() if result is not None}

    def close(self) -> None:
        """Close the connections, including those of requests that passed the deadline."""
        for client in self._clients:
            client.abort()
            client.close()

    def get(self, url: str, limit: int, parse: Callable[[str], Result]) -> Result | None:
        """Return the parsed content at an address, or None. Only changed content is fetched."""
        return self.content(url, self.request(url, limit), limit, parse)

    def content(
        self, url: str, reply: Reply, limit: int, parse: Callable[[str], Result]
    ) -> Result | None:
        """Return the parsed content of a reply, or None for a 404. It is held for the next poll."""
        held = self.server.held.get(url)
        if held and held.conditions and reply.status == 304:
            return cast(Result, held.content)
        self.server.held.pop(url, None)
        if reply.status in (404, 410):
            return None
        if reply.status != 200:
            raise DartwatchError(f"HTTP {reply.status}")
        return self.hold(url, reply, parse(decode(reply.body, limit)))

    def hold(self, url: str, reply: Reply, content: Result, partial_reads: int = 0) -> Result:
        """Keep what an address has served, with the headers that ask whether it has changed."""
        pairs = (("If-Modified-Since", "Last-Modified"), ("If-None-Match", "ETag"))
        conditions = {ask: reply.headers[given] for ask, given in pairs if given in reply.headers}
        modified, now = reply.date("Last-Modified"), reply.date("Date")
        if modified and now and modified >= now:  # it could change again within this very second
            conditions = {}
        self.server.held[url] = Held(content, conditions, partial_reads)
        return content

    def request(self, url: str, limit: int, headers: Mapping[str, str] | None = None) -> Reply:
        """Return the reply to a conditional request. Retry a temporary failure, then raise it."""
        server, cause = self.server, "timed out"
        conditions = held.conditions if (held := server.held.get(url)) else {}
        for pause_s in (0, *_BACKOFF_S):
            if not self._replied and len(self._failures_to_connect) >= _UNREACHABLE_AFTER:
                raise DartwatchError(self._failures_to_connect[0])
            if server.not_before >= self.end:
                raise DartwatchError(f"{server.title} asked us to wait (HTTP 429 or 503)")
            start = max(time.monotonic() + pause_s, server.not_before)
            if start >= self.end or server.pool.stopped.wait(max(0, start - time.monotonic())):
                break
            try:
                reply = self._follow(url, limit, {**conditions, **(headers or {})})
            except TransportError as error:
                cause = str(error)
                if not error.connected:
                    self._failures_to_connect.append(cause)
                if error.exhausted:
                    break  # a second slow try would take the other buoys' time
                continue
            self._replied = True
            if not reply.transient:
                return reply
            cause = f"HTTP {reply.status}"
            if reply.retry_after_s:
                server.not_before = time.monotonic() + min(reply.retry_after_s, _LONGEST_WAIT_S)
        raise DartwatchError(cause)

    def _follow(self, url: str, limit: int, headers: Mapping[str, str]) -> Reply:
        home, longest_s = urlsplit(url)[:2], min(_LONGEST_REQUEST_S, self.server.deadline_s / 3)
        client = self._idle.get()
        try:
            for _ in range(_REDIRECTS + 1):
                seconds = max(0.001, min(longest_s, self.end - time.monotonic()))
                # A redirect must not carry a secret to another host, or out of TLS.
                private = self.private_headers if urlsplit(url)[:2] == home else {}
                reply = client.request(
                    "GET", url, seconds=seconds, limit=limit, headers={**private, **headers}
                )
                if reply.status not in (301, 302, 303, 307, 308) or "Location" not in reply.headers:
                    break
                try:
                    url = urljoin(url, reply.headers["Location"])
                except ValueError:
                    break
            return reply
        finally:
            self._idle.put(client)
