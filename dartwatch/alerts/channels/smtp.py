"""One conversation with a mail server: `smtplib`, with what it lacks for a service.

That is a total deadline, the long wait after the final dot, logins in UTF-8 and by OAuth 2, and the
server's own words when it refuses.
"""

import base64
import contextlib
import hmac
import smtplib
import socket
import ssl
from collections.abc import Callable, Sequence
from email.message import EmailMessage
from typing import Any

from dartwatch.alerts.channels.base import DeliveryError
from dartwatch.transport.cutoff import Cutoff

# RFC 5321, 4.5.3.2.6. The server has the mail by then, so to give up and retry is to send a copy.
FINAL_DOT_S = 600.0
_COMMAND_LIMIT = 510  # characters; a longer first answer must wait to be asked for (RFC 4954, 4)
_GO_ON, _LOGGED_IN = 334, (235, 503)

Answer = bytes | Callable[[bytes], bytes]


def refusal(code: int, said: bytes | str, of_address: bool = False) -> DeliveryError:
    """Return the error for a server's negative reply to the mail, or to one address."""
    text = said.decode(errors="replace") if isinstance(said, bytes) else said
    too_long = text.startswith(("5.2.3 ", "5.3.4 "))  # RFC 3463
    if code == 552 and of_address and not too_long:  # a full mailbox: RFC 5321, 4.5.3.1.10
        return DeliveryError(f"SMTP {code} {text}")
    too_large = code == 552 or too_long
    return DeliveryError(f"SMTP {code} {text}", permanent=code >= 500, too_large=too_large)


class Session(smtplib.SMTP):
    """A connection to a mail server, which `cutoff` can end."""

    def __init__(
        self,
        server: tuple[str, int],
        helo: str,
        seconds: float,
        cutoff: Cutoff,
        implicit_tls: ssl.SSLContext | None,
    ) -> None:
        self._seconds, self._cutoff, self._implicit_tls = seconds, cutoff, implicit_tls
        super().__init__(*server, local_hostname=helo, timeout=seconds)

    def require_starttls(self, context: ssl.SSLContext) -> None:
        """Encrypt from here on, or refuse to go on."""
        self.ehlo_or_helo_if_needed()
        if not self.has_extn("starttls"):
            raise DeliveryError("the server does not offer STARTTLS", permanent=True)
        self.starttls(context=context)

    def hand_over(
        self, mail: EmailMessage, sender: str, to: Sequence[str]
    ) -> dict[str, tuple[int, bytes]]:
        """Send a mail, and return the server's reply for each address that did not get it."""
        try:
            refused = self.sendmail(sender, to, mail.as_bytes())
        except smtplib.SMTPRecipientsRefused as error:
            # After a 421, nobody got it, not even those who had been accepted.
            last = list(error.recipients.values())[-1]
            refused = dict.fromkeys(to, last) | error.recipients
        with contextlib.suppress(OSError):  # that stands, however the goodbye goes
            self.quit()
        return refused

    def _get_socket(self, host: str, port: int, timeout: float) -> socket.socket:
        """Connect. This is the hook that `smtplib.SMTP_SSL` also uses."""
        plain = socket.create_connection((host, port), timeout)
        self._cutoff.hold(plain)
        if self._implicit_tls:
            return self._implicit_tls.wrap_socket(plain, server_hostname=host)
        return plain

    def ehlo_or_helo_if_needed(self) -> None:
        """Greet the server. If it hangs up, keep what it said, which `smtplib` loses."""
        if self.ehlo_resp is not None or self.helo_resp is not None:
            return
        code, said = self.ehlo()
        if code == 250:
            return
        try:
            greeted = code >= 500 and self.helo()[0] == 250
        except smtplib.SMTPServerDisconnected:
            greeted = False
        if not greeted:
            hint = f" (in answer to EHLO {self.local_hostname}, which the key helo sets)"
            raise refusal(code, said[:200] + hint.encode())

    def send(self, s: Any) -> None:
        """Write to the server, and after a mail's final dot, give it its time to answer."""
        super().send(s)
        if isinstance(s, bytes) and s.endswith(b"\r\n.\r\n"):
            self._allow(max(FINAL_DOT_S, self._seconds))

    def data(self, msg: Any) -> tuple[int, bytes]:
        """Send the mail itself, and then go back to the ordinary deadline."""
        reply = super().data(msg)
        self._allow(self._seconds)
        return reply

    def log_in_with_password(self, username: str, password: str) -> None:
        """Try each password login that the server offers, since some offer one that is broken."""
        user, secret = username.encode(), password.encode()

        def digest(challenge: bytes) -> bytes:
            return user + b" " + hmac.new(secret, challenge, "md5").hexdigest().encode()

        answers: dict[str, list[Answer]] = {
            "PLAIN": [b"\0" + user + b"\0" + secret],
            "LOGIN": [user, secret],
            "CRAM-MD5": [digest],
        }
        failures = []
        for mechanism in self._offered(list(answers)):
            try:
                return self._authenticate(mechanism, answers[mechanism])
            except (DeliveryError, smtplib.SMTPServerDisconnected) as error:
                failures.append(error)
        raise failures[0]  # a server may hang up after it has refused

    def log_in_with_token(self, username: str, token: str) -> None:
        """Log in with an OAuth 2 access token."""
        (mechanism,) = self._offered(["XOAUTH2"])
        answer = f"user={username}\1auth=Bearer {token}\1\1".encode()
        self._authenticate(mechanism, [answer], private=[token])

    def _allow(self, seconds: float) -> None:
        self._cutoff.restart(seconds)
        if self.sock:
            self.sock.settimeout(seconds)

    def _offered(self, mechanisms: Sequence[str]) -> list[str]:
        """Return those of our login mechanisms that the server has. There is at least one."""
        self.ehlo_or_helo_if_needed()
        theirs = self.esmtp_features.get("auth", "").upper().split()
        if common := [mechanism for mechanism in mechanisms if mechanism in theirs]:
            return common
        if theirs:
            cause = (
                f"the server offers login only by {', '.join(dict.fromkeys(theirs))}, "
                f"and this receiver uses {' or '.join(mechanisms)}"
            )
            if "XOAUTH2" in theirs:
                cause += "; give it oauth in place of a password"
        elif self.has_extn("starttls"):
            cause = 'the server offers no login without encryption; set tls = "starttls"'
        else:
            cause = "the server offers no login; leave out username, password and oauth"
        raise DeliveryError(cause, permanent=True)

    def _authenticate(
        self, mechanism: str, answers: Sequence[Answer], private: Sequence[str] = ()
    ) -> None:
        waiting, sent = list(answers), list(private)
        command = f"AUTH {mechanism}"
        if isinstance(waiting[0], bytes) and mechanism != "LOGIN":
            first = base64.b64encode(waiting[0]).decode()
            if len(f"{command} {first}") <= _COMMAND_LIMIT:
                command, waiting = f"{command} {first}", waiting[1:]
                sent.append(first)
        code, said = self.docmd(command)
        # One more, empty, answer: XOAUTH2 gives its refusal only after that.
        for answer in [*waiting, b""]:
            if code != _GO_ON:
                break
            response = answer(base64.b64decode(said)) if callable(answer) else answer
            sent.append(base64.b64encode(response).decode())
            code, said = self.docmd(sent[-1])
        if code not in _LOGGED_IN:
            raise refusal(code, _before_any_echo(said.decode(errors="replace"), sent))


def _before_any_echo(said: str, sent: Sequence[str]) -> str:
    """Return a reply up to where it quotes our login, as some servers do when they refuse one."""
    for line in filter(None, sent):
        said = said.partition(line[:12])[0]
    return said
