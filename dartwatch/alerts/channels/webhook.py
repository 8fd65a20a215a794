"""A JSON document, signed with HMAC-SHA256, for an operator's own systems."""

import hmac
import json
from collections.abc import Iterator
from urllib.parse import urlsplit

from dartwatch.alerts.channels.base import shrinking
from dartwatch.alerts.channels.posting import Posting
from dartwatch.alerts.message import Message, once
from dartwatch.report.documents import SCHEMA, Json
from dartwatch.secrets import Secret
from dartwatch.timestamps import iso

SIZE_LIMIT = 1_000_000  # bytes; nginx refuses over 1 MiB unless it is told otherwise
_CHATS = {
    "Slack": (".hooks.slack.com", ".hooks.slack-gov.com"),
    "Teams": (".logic.azure.com", ".powerplatform.com", ".webhook.office.com"),
}


class Webhook(Posting):
    """Posts JSON to an address of the operator's."""

    secret: Secret | None = None

    def hints(self) -> list[str]:
        """Return a hint if the address is Slack's or Teams', which do not show our JSON."""
        host = urlsplit(self.url.reveal_address()).hostname or ""
        return [
            f'its url looks like an address of {name}; for that, set type = "{name.lower()}"'
            for name, domains in _CHATS.items()
            if f".{host}".endswith(domains)
        ]

    def bodies(self, message: Message) -> Iterator[str]:
        """Yield bodies that each are at least a quarter smaller, and then the smallest."""
        limit, cuts = SIZE_LIMIT, list(_cuts(message))
        for cut in cuts:
            if _size(*cut) <= limit or cut is cuts[-1]:
                limit = _size(*cut) * 3 // 4
                yield json.dumps(payload(*cut))

    def headers(self, message: Message, body: bytes) -> dict[str, str]:
        """Return the headers, with the message's ID and any signature of the body."""
        headers = super().headers(message, body) | {"X-Dartwatch-Id": message.id}
        if self.secret:
            digest = hmac.new(self.secret.reveal().encode(), body, "sha256").hexdigest()
            headers["X-Dartwatch-Signature"] = f"sha256={digest}"
        return headers


def payload(message: Message, most: int | None = None, html: bool = True) -> Json:
    """Return the document that a web hook gets. It has `most` notices, and all standings."""
    notices = message.documents(most)
    return {
        "schema": SCHEMA,
        "id": message.id,
        "time": iso(message.story.time),
        "table": message.report.network.table.name,
        "status": message.story.status,
        "subject": message.subject,
        "text": message.text,
        "html": message.html() if html else None,
        "standings": message.standings,
        "notices": notices,
        "omitted_notices": len(message.notices) - len(notices),
    }


def _cuts(message: Message) -> Iterator[tuple[Message, int | None, bool]]:
    """Yield the arguments of ever smaller payloads. The HTML repeats the text, so it goes first."""
    yield message, None, True
    yield message, None, False
    _, shorter, *shortest = shrinking(message)
    most = len(message.notices)
    while most:
        yield shorter, most, False
        most //= 2
    for form in shortest:
        yield form, 1, False
    yield shortest[-1], 0, False


@once
def _size(message: Message, most: int | None, html: bool) -> int:
    return len(json.dumps(payload(message, most, html)))
