"""Posting to a web address, for the channels that do."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from http import HTTPStatus
from itertools import chain

from dartwatch.alerts.channels.base import Channel, DeliveryError
from dartwatch.alerts.message import Message, making
from dartwatch.reading.text import MB
from dartwatch.secrets import Secret, redact_reply
from dartwatch.transport import HttpClient, Reply, TransportError

# A server that hangs up on a body larger than this may have refused it without reading it all.
_LARGE_BYTES = 64_000
_REPLY_LIMIT = 4 * MB  # room for a server that echoes what it took
# Slack says these with a 400. The first is also its word for blocks that are too long.
_TOO_LONG_CODES = (b"invalid_blocks", b"msg_too_long", b"msg_blocks_too_long")


class Posting(Channel):
    """A channel that posts JSON to one secret address."""

    url: Secret

    def check(self) -> None:
        """Make sure that the address can be read."""
        super().check()
        self.url.reveal_address()

    def send(self, message: Message, only: Sequence[str] | None = None) -> None:
        """Post the first body, and the next whenever one is too large."""
        url, bodies = self.url.reveal_address(), self.bodies(message)
        with making:
            first = next(bodies)
        for body in map(str.encode, chain([first], bodies)):
            try:
                return _require_success(post(self, url, body, self.headers(message, body)), url)
            except DeliveryError as error:
                if not error.too_large:
                    raise
                refusal = error
        raise refusal

    @abstractmethod
    def bodies(self, message: Message) -> Iterator[str]:
        """Return the message as JSON, from its fullest form to its smallest."""

    def headers(self, message: Message, body: bytes) -> dict[str, str]:
        """Return the headers to post a body with."""
        return {"Content-Type": "application/json; charset=utf-8"}


def post(channel: Channel, url: str, body: bytes, headers: Mapping[str, str]) -> Reply:
    """Return the server's reply, whatever its status, within the channel's `timeout`."""
    seconds = channel.timeout.total_seconds()
    try:
        with closing(HttpClient(channel.ca_file)) as client:
            return client.request(
                "POST", url, seconds=seconds, limit=_REPLY_LIMIT, headers=headers, body=body
            )
    except TransportError as error:
        hung_up = error.connected and not error.exhausted
        raise DeliveryError(str(error), too_large=hung_up and len(body) > _LARGE_BYTES) from None


def _require_success(reply: Reply, url: str) -> None:
    if 200 <= reply.status < 300:
        return
    if reply.status == HTTPStatus.PROXY_AUTHENTICATION_REQUIRED:
        cause = "the proxy refused: HTTP 407 Proxy Authentication Required"
    else:
        said = redact_reply(reply.body[:2000].decode(errors="replace"), url)
        cause = f"HTTP {reply.status} {said}"
    raise DeliveryError(
        cause,
        permanent=not reply.transient,
        too_large=reply.status == HTTPStatus.REQUEST_ENTITY_TOO_LARGE
        or reply.body.strip() in _TOO_LONG_CODES,
        retry_after_s=reply.retry_after_s,
    )
