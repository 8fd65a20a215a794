"""HTTP requests with a total deadline and a limit on the reply's size."""

import socket
import ssl
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from functools import cached_property
from http import HTTPStatus
from pathlib import Path
from typing import Any

import requests
import urllib3
from requests.adapters import HTTPAdapter

from dartwatch.transport.cutoff import Cutoff
from dartwatch.transport.faults import TIMED_OUT, TransportError, describe
from dartwatch.transport.trust import tls_context
from dartwatch.version import __version__

USER_AGENT = f"dartwatch/{__version__} (DART buoy outage monitor)"
CONNECT_S = 4.0
_TRY_LATER = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_EARLY, HTTPStatus.TOO_MANY_REQUESTS)


@dataclass(frozen=True)
class Reply:
    """A server's whole answer."""

    status: int
    headers: Mapping[str, str]
    body: bytes

    @property
    def transient(self) -> bool:
        """Whether this is a temporary failure, so that the same request is worth making again."""
        return self.status >= 500 or self.status in _TRY_LATER

    def date(self, header: str) -> datetime | None:
        """Return the time in a header, if it holds one."""
        try:
            return parsedate_to_datetime(self.headers.get(header, "")).replace(tzinfo=UTC)
        except (ValueError, OverflowError):
            return None

    @property
    def retry_after_s(self) -> float:
        """`Retry-After`, given in seconds or as a date on the server's clock. 0 without one."""
        text = self.headers.get("Retry-After", "").strip()
        if text.isdecimal():
            return float(text[:9])
        then, now = self.date("Retry-After"), self.date("Date")
        return max(0, (then - now).total_seconds()) if then and now else 0


class _Adapter(HTTPAdapter):
    """Gives each connection our trust store, and hands its socket to the cutoff."""

    def __init__(self, cutoff: Cutoff, ca_file: Path | None) -> None:
        super().__init__(pool_connections=1, pool_maxsize=1)
        self._cutoff, self._ca_file = cutoff, ca_file

    @cached_property
    def _context(self) -> ssl.SSLContext:
        return tls_context(self._ca_file)

    def build_connection_pool_key_attributes(self, *args: Any, **kwargs: Any) -> Any:
        host, settings = super().build_connection_pool_key_attributes(*args, **kwargs)
        if host["scheme"] == "https":
            return host, {"ssl_context": self._context}
        return host, settings

    def cert_verify(self, *args: Any, **kwargs: Any) -> None:
        """Leave it to the context, to which requests would add certifi's authorities."""

    def get_connection_with_tls_context(self, *args: Any, **kwargs: Any) -> Any:
        pool: Any = super().get_connection_with_tls_context(*args, **kwargs)
        if not issubclass(pool.ConnectionCls, _HeldConnection):
            bases = (_HeldConnection, pool.ConnectionCls)  # plain, TLS or SOCKS
            pool.ConnectionCls = type("HeldConnection", bases, {"cutoff": self._cutoff})
        return pool


class _HeldConnection:
    """Watches `http.client`'s `sock`, which is set before any tunnel or TLS handshake begins."""

    cutoff: Cutoff

    @property
    def sock(self) -> socket.socket | None:
        return self._held

    @sock.setter
    def sock(self, connection: socket.socket | None) -> None:
        self._held = connection
        if connection is not None:
            self.cutoff.hold(connection)


class _Session(requests.Session):
    def resolve_redirects(self, resp: Any, req: Any, *args: Any, **kwargs: Any) -> Any:
        """Follow none: requests would read each redirect's body with no limit of size."""
        return iter(())


class HttpClient:
    """Makes requests over one kept-alive connection, for one thread.

    With a `ca_file`, it trusts only the authorities in that file.
    """

    def __init__(self, ca_file: Path | None = None) -> None:
        self._cutoff = Cutoff()
        self._session = _Session()
        self._session.headers["User-Agent"] = USER_AGENT
        adapter = _Adapter(self._cutoff, ca_file)
        self._session.mount("http://", adapter)
        self._session.mount("https://", adapter)

    def abort(self) -> None:
        """End the request in progress, from another thread."""
        self._cutoff.cut()

    def close(self) -> None:
        """Hang up."""
        self._session.close()
        self._cutoff.release()

    def request(
        self,
        method: str,
        url: str,
        *,
        seconds: float,
        limit: int,
        headers: Mapping[str, str] | None = None,
        body: bytes | None = None,
    ) -> Reply:
        """Return the whole reply, unpacked, if it comes within `seconds` and `limit` bytes."""
        timeout = min(CONNECT_S, seconds), seconds
        content = bytearray()
        try:
            with (
                self._cutoff.after(seconds),
                self._session.request(
                    method, url, headers=headers, data=body, timeout=timeout, stream=True
                ) as response,
            ):
                for chunk in response.iter_content(1 << 16):
                    content += chunk
                    if len(content) > limit:
                        cause = f"the reply is over the limit of {limit:,} bytes"
                        raise TransportError(cause, exhausted=True)
        except (OSError, ValueError, urllib3.exceptions.HTTPError) as error:
            cause = TIMED_OUT if self._cutoff.expired else describe(error)
            connected = self._cutoff.connected
            exhausted = connected and cause.endswith(TIMED_OUT)
            raise TransportError(cause, connected, exhausted=exhausted) from None
        if self._cutoff.expired:  # a reply with no stated length just looks short
            raise TransportError(TIMED_OUT, exhausted=True)
        return Reply(response.status_code, response.headers, bytes(content))
