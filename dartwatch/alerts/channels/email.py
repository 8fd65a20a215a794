"""The email channel: its keys, and who got a mail and who did not."""

import re
import smtplib
import socket
from collections.abc import Sequence
from contextlib import closing
from email.message import EmailMessage
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from dartwatch.alerts.channels.addresses import Recipients, Sender
from dartwatch.alerts.channels.base import Channel, DeliveryError, combined, shrinking
from dartwatch.alerts.channels.mime import compose
from dartwatch.alerts.channels.oauth import OAuth
from dartwatch.alerts.channels.smtp import Session, refusal
from dartwatch.alerts.message import Message, making
from dartwatch.reading.locations import is_loopback
from dartwatch.reading.toml import Line, Lower
from dartwatch.secrets import Secret
from dartwatch.transport.cutoff import Cutoff
from dartwatch.transport.faults import TIMED_OUT, describe
from dartwatch.transport.trust import tls_context

_PORTS = {"starttls": 587, "implicit": 465, "none": 25}
_HOST_NAME = re.compile(r"[A-Za-z0-9_.-]{1,253}|\[[A-Za-z0-9.:]{2,50}\]")
_NOT_A_REAL_NAME = re.compile(r"localhost\b.*|.*\.(arpa|local|localdomain)|[\d.]*|[^.]*")


def _host_name(text: str) -> str:
    if not _HOST_NAME.fullmatch(text):
        raise ValueError("should be a host name, such as monitor.example.org")
    return text


class Email(Channel):
    """Delivers through a mail server."""

    host: Annotated[Line, Field(min_length=1)]
    port: int | None = Field(None, ge=1, le=65535)
    tls: Annotated[Literal["starttls", "implicit", "none"], Lower] | None = None
    helo: Annotated[Line, AfterValidator(_host_name)] | None = None
    username: Line | None = None
    password: Secret | None = None
    oauth: OAuth | None = None
    sender: Sender = Field(alias="from")
    to: Recipients

    @model_validator(mode="before")
    @classmethod
    def _port_in_host(cls, keys: Any) -> Any:
        host = str(keys.get("host", "")).strip()
        match = re.fullmatch(r"(?:\[(.+)\]|([^:/]+)):(\d{1,9})", host)
        if match is None:
            if "/" in host or host.count(":") == 1:  # an IPv6 address has more
                raise ValueError('host should be a name, as in host = "mail.example.org:587"')
            return keys
        if str(keys.get("port", match[3])) != match[3]:
            raise ValueError("host and port name different ports; leave the port out of host")
        return {**keys, "host": match[1] or match[2], "port": int(match[3])}

    @model_validator(mode="after")
    def _login_is_safe(self) -> Self:
        if self.password and self.oauth:
            raise ValueError("give a password or oauth, not both")
        if not self.oauth and bool(self.username) != bool(self.password):
            raise ValueError("username and password go together")
        if (self.password or self.oauth) and self.tls == "none" and not is_loopback(self.host):
            secret = "a password" if self.password else "a token"
            raise ValueError(f'{secret} would cross the network in clear with tls = "none"')
        return self

    @property
    def encryption(self) -> str:
        """`tls`, or else what the port stands for."""
        return self.tls or ("implicit" if self.port == _PORTS["implicit"] else "starttls")

    def addresses(self) -> list[str]:
        """Return the recipients."""
        return [to.addr_spec for to in self.to]

    def send(self, message: Message, only: Sequence[str] | None = None) -> None:
        """Mail each address once. Those for which it is too large get a smaller form."""
        addresses = [to for to in self.addresses() if only is None or to in only]
        waiting = addresses
        failures: dict[str, DeliveryError] = {}
        for form in shrinking(message):
            if not waiting:
                break
            with making:
                mail = compose(form, self.sender, self.to)
            refused = self._submit(mail, waiting)
            failures = {to: error for to, error in failures.items() if to not in waiting} | refused
            waiting = [to for to, error in refused.items() if error.too_large]
        if failures:
            raise combined(failures, addresses)

    def _submit(self, mail: EmailMessage, to: Sequence[str]) -> dict[str, DeliveryError]:
        """Send a mail, and return why for each address that did not get it."""
        cutoff = Cutoff()
        try:
            replies = self._converse(mail, to, cutoff)
        except DeliveryError as error:
            failure = error
        except smtplib.SMTPResponseException as error:
            failure = refusal(error.smtp_code, error.smtp_error)
        except (OSError, ValueError) as error:  # an impossible host name, or a garbled challenge
            failure = DeliveryError(describe(error))
        else:
            return {address: refusal(*reply, of_address=True) for address, reply in replies.items()}
        finally:
            cutoff.release()
        return dict.fromkeys(to, DeliveryError(TIMED_OUT) if cutoff.expired else failure)

    def _converse(
        self, mail: EmailMessage, to: Sequence[str], cutoff: Cutoff
    ) -> dict[str, tuple[int, bytes]]:
        token = self.oauth.fetch_token(self) if self.oauth else None
        context = tls_context(self.ca_file)
        helo, seconds = self.helo or self._own_name(), self.timeout.total_seconds()
        server = self.host, self.port or _PORTS[self.encryption]
        implicit_tls = context if self.encryption == "implicit" else None
        with (
            cutoff.after(seconds),
            closing(Session(server, helo, seconds, cutoff, implicit_tls)) as session,
        ):
            if self.encryption == "starttls":
                session.require_starttls(context)
            if token:
                session.log_in_with_token(self.username or self.sender.addr_spec, token)
            elif self.username and self.password:
                session.log_in_with_password(self.username, self.password.reveal())
            return session.hand_over(mail, self.sender.addr_spec, to)

    def _own_name(self) -> str:
        """Return this machine's full name, or the sender's domain. Relays refuse `[127.0.0.1]`."""
        name = socket.getfqdn()
        if _HOST_NAME.fullmatch(name) and not _NOT_A_REAL_NAME.fullmatch(name):
            return name
        return self.sender.domain
