"""A message as a mail: a text part, an HTML part, and the map inline."""

import email.policy
from collections.abc import Sequence
from email.header import Header
from email.headerregistry import Address
from email.message import EmailMessage
from email.utils import format_datetime, formataddr

from dartwatch.alerts.message import Message

_MAP_ID = "map@dartwatch"


def compose(message: Message, sender: Address, to: Sequence[Address]) -> EmailMessage:
    """Return the mail, in seven bits, so that any server carries it unchanged."""
    mail = EmailMessage(email.policy.SMTP.clone(cte_type="7bit"))
    mail["Subject"] = _Encoded("Subject", _subject(message.subject))
    mail["From"], mail["To"] = _addresses("From", [sender]), _addresses("To", to)
    mail["Date"] = format_datetime(message.story.time)
    mail["Message-ID"] = f"<{message.id}@{sender.domain}>"
    mail["Auto-Submitted"] = "auto-generated"
    mail.set_content(message.text, cte="quoted-printable")
    if html := message.html(f"cid:{_MAP_ID}" if message.map_png else None):
        mail.add_alternative(html, subtype="html", cte="quoted-printable")
        if message.map_png and _MAP_ID in html:
            page = list(mail.iter_parts())[-1]
            page.add_related(
                message.map_png, "image", "png", cid=f"<{_MAP_ID}>", disposition="inline"
            )
            page.set_param("type", "text/html")  # RFC 2387 requires it
    return mail


class _Encoded:
    """A header that is ready to send. The library's folding adds and drops spaces outside ASCII."""

    def __init__(self, name: str, lines: str) -> None:
        self.name, self._lines = name, lines

    def fold(self, *, policy: email.policy.EmailPolicy) -> str:
        return policy.linesep.join(f"{self.name}: {self._lines}".splitlines()) + policy.linesep


def _subject(text: str) -> str:
    # A reader's client would decode an RFC 2047 word in a station's name, line breaks and all.
    text = text.replace("=?", "= ?")
    charset = "us-ascii" if text.isascii() and len(text) < 900 else "utf-8"
    return Header(text, charset, header_name="Subject").encode()


def _addresses(name: str, addresses: Sequence[Address]) -> _Encoded:
    pairs = ((address.display_name, address.addr_spec) for address in addresses)
    return _Encoded(name, ",\n ".join(map(formataddr, pairs)))
