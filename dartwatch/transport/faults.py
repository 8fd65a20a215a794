"""What went wrong with a connection, in words that hold no secret."""

import re
import socket
import ssl
from collections.abc import Iterator
from http.client import responses

from urllib3.exceptions import ProxyError

TIMED_OUT = "timed out"


class TransportError(Exception):
    """No whole reply came. The text never holds the address, which may be a secret.

    It is a temporary failure. `connected` is false if the server was never reached. `exhausted`
    means that it used up the request's time or size, so that a retry at once would cost as much.
    """

    def __init__(self, cause: str, connected: bool = True, *, exhausted: bool = False) -> None:
        super().__init__(cause)
        self.connected, self.exhausted = connected, exhausted


def describe(error: BaseException) -> str:
    """Return the root cause of a network error, in words that cannot hold an address."""
    for cause in _causes(error):
        # http.client gives a proxy's status only in this sentence.
        if refusal := re.match(r"Tunnel connection failed: (\d+)", str(cause)):
            code = int(refusal[1])
            return f"the proxy refused: HTTP {code} {responses.get(code, '')}".strip()
    if any(isinstance(cause, ProxyError) for cause in _causes(error)):
        return f"cannot reach the proxy: {_root_cause(error)}"
    return _root_cause(error)


def _root_cause(error: BaseException) -> str:
    for cause in _causes(error):
        if isinstance(cause, ssl.SSLCertVerificationError):
            return f"bad certificate ({cause.verify_message})"
        if isinstance(cause, ssl.SSLError):
            return f"TLS failed ({cause.reason})"
        if isinstance(cause, TimeoutError):
            return TIMED_OUT
        if isinstance(cause, socket.gaierror):
            return "host name not found"
        if isinstance(cause, OSError) and isinstance(cause.errno, int) and cause.strerror:
            return cause.strerror.lower()
    return f"the connection broke off ({type(error).__name__})"


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        error = error.__cause__ or error.__context__
