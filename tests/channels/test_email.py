"""Mail, against a real SMTP server."""

import socket
import threading
from email import message_from_bytes, policy
from email.headerregistry import Address
from types import SimpleNamespace
from urllib.parse import parse_qs

import pytest
from aiosmtpd.smtp import AuthResult
from hypothesis import given
from hypothesis import strategies as st

from dartwatch.alerts.channels import email, smtp
from dartwatch.alerts.channels.addresses import parse_addresses
from dartwatch.alerts.channels.mime import compose
from dartwatch.reading.text import one_line
from tests.support.ndbc import NOON
from tests.support.rig import TOKEN
from tests.support.smtp import PASSWORD, Mailbox
from tests.support.web import status

DOWN = ["46402"]
ONE, TWO = "one@example.org", "two@example.org"
quick = pytest.mark.usefixtures("no_map")


def entry_for(rig, mailbox, **keys):
    """A receiver that logs in to a mail server of the test's own making."""
    entry = rig.email(mailbox.tls, **({"username": "dartwatch", "password": PASSWORD} | keys))
    rig.mailbox = rig.enter_context(mailbox)
    return entry | {"port": mailbox.port}


@pytest.mark.slow
def test_a_mail_has_text_html_and_an_inline_map(rig):
    rig.start(rig.email())
    rig.step(DOWN)
    mail = rig.mailbox.mails[1]
    parts = {part.get_content_type(): part for part in mail.walk()}
    html = mail.get_body("html").get_content()
    assert parts["image/png"].get_content().startswith(b"\x89PNG")
    assert f'src="cid:{parts["image/png"]["Content-ID"].strip("<>")}"' in html
    assert parts["multipart/related"].get_param("type") == "text/html"
    assert "<style" not in html and "<svg" not in html
    assert mail.get_body("plain").get_content().startswith(mail["Subject"])


@given(st.text('ab →×é,.="', min_size=1, max_size=300).map(one_line).filter(bool))
def test_a_subject_and_a_name_arrive_as_they_were_written(text):
    story = SimpleNamespace(time=NOON)
    message = SimpleNamespace(subject=text, text="", id="1", story=story, map_png=None)
    message.html = lambda _: None
    address = Address(text[:20].strip(), "one", "example.org")
    sent = compose(message, address, [address, address]).as_bytes()
    mail = message_from_bytes(sent, policy=policy.default)
    assert sent.isascii() and mail["Subject"].strip() == text
    assert mail["To"].addresses == (address, address)


@quick
@pytest.mark.parametrize("tls", ["starttls", "implicit"])
def test_mail_goes_over_tls(rig, notify, tls):
    notify(rig.email(tls))
    assert len(rig.mailbox.mails) == 1


@quick
@pytest.mark.parametrize("tls", ["starttls", "implicit"])
@pytest.mark.parametrize("flaw", [{"ca_file": None}, {"certificate_for": "other.example.org"}])
def test_no_mail_or_password_goes_to_a_server_with_a_bad_certificate(rig, notify, tls, flaw):
    assert "bad certificate" in notify(rig.email(tls, **flaw), code=3)
    assert not rig.mailbox.mails and not rig.mailbox.logins


@quick
def test_a_server_without_starttls_is_not_used_in_clear(rig, notify):
    assert "does not offer STARTTLS" in notify(rig.email("none") | {"tls": "starttls"}, code=3)
    assert not rig.mailbox.mails


@quick
def test_port_465_means_implicit_tls_unless_the_config_says_otherwise(rig, notify, monkeypatch):
    entry = rig.email("implicit")
    del entry["tls"]
    connect = socket.create_connection  # only root may listen on 465 itself

    def forward(server, timeout):
        assert server == ("127.0.0.1", 465)
        return connect(("127.0.0.1", rig.mailbox.port), timeout)

    monkeypatch.setattr(socket, "create_connection", forward)
    notify(entry | {"port": 465})
    assert "timed out" in notify(
        entry | {"port": 465, "tls": "starttls", "timeout": "0.2s"}, code=3
    )
    assert len(rig.mailbox.mails) == 1


@quick
@pytest.mark.parametrize(
    ("to", "addresses"),
    [
        ([f"{ONE}, {TWO}"], [ONE, TWO]),
        (f"{ONE}; Two <{TWO}>;\n", [ONE, TWO]),
        (f'"Buoys, Duty; desk" <{ONE}>', [ONE]),
        ([f"J. Muñoz <{ONE}>", ONE, TWO], [ONE, TWO]),
    ],
)
def test_every_address_in_every_entry_gets_the_mail_once(rig, notify, to, addresses):
    notify(rig.email(to=to))
    assert [envelope.rcpt_tos for envelope in rig.mailbox.envelopes] == [addresses]
    assert [address.addr_spec for address in rig.mailbox.mails[0]["To"].addresses] == addresses


@pytest.mark.parametrize(
    "to", [f"{ONE} {TWO}", f"Buoys, Duty <{ONE}>", f"<{ONE}> <{TWO}>", "one", "ñ@b.org", "", [], 1]
)
def test_addresses_that_could_be_misread_are_refused(rig, cli, to):
    config = rig.configure(rig.email(to=to))
    assert "receivers[1].to: should" in cli.refusal("config", "check", config)


@given(st.lists(st.sampled_from([ONE, TWO, ", ", ";", " ", "<", ">", "Name", ":", ".", "\n"])))
def test_no_address_is_dropped_in_silence(words):
    text = "".join(words)
    try:
        addresses = parse_addresses(text)
    except ValueError:
        return
    taken = " ".join(address.addr_spec for address in addresses)
    assert all(address in taken for address in (ONE, TWO) if address in text)


@quick
@pytest.mark.parametrize(
    ("machine", "keys", "greeting"),
    [
        ("box", {}, "example.org"),
        ("localhost.localdomain", {}, "example.org"),
        ("monitor.example.net", {}, "monitor.example.net"),
        ("monitor.example.net", {"helo": "out.example.net"}, "out.example.net"),
    ],
)
def test_the_greeting_is_a_real_name(rig, notify, monkeypatch, machine, keys, greeting):
    monkeypatch.setattr(email.socket, "getfqdn", lambda: machine)
    notify(rig.email(**keys))
    assert rig.mailbox.greetings == [greeting]


@quick
@pytest.mark.parametrize("reply", ["421 4.7.0 Try again later, closing", "550 5.7.1 Bad name"])
def test_a_server_that_hangs_up_at_the_greeting_is_quoted(rig, notify, reply):
    entry = rig.email(helo="[127.0.0.1]")
    rig.mailbox.ehlo_refusal = reply
    assert f"SMTP {reply} (in answer to EHLO [127.0.0.1], which the key" in notify(entry, code=3)


@quick
@pytest.mark.parametrize("login", ["PLAIN", "LOGIN", "CRAM-MD5"])
def test_a_password_is_sent_as_utf_8(rig, notify, login):
    entry = entry_for(rig, Mailbox("starttls", logins=[login]), password="marea-ñ-1")
    rig.mailbox.password = "marea-ñ-1"
    notify(entry)
    assert rig.mailbox.logins == [login] and rig.mailbox.mails


@quick
def test_a_login_that_the_server_offers_but_breaks_is_followed_by_the_next(rig, notify):
    class BrokenPlain(Mailbox):
        async def auth_PLAIN(self, server, arguments):  # noqa: N802
            self.logins.append("PLAIN")
            return AuthResult(success=False, handled=False)

    notify(entry_for(rig, BrokenPlain("starttls")))
    assert rig.mailbox.logins == ["PLAIN", "LOGIN"] and rig.mailbox.mails


@quick
def test_a_wrong_password_is_a_refusal(rig):
    rig.start(rig.email("starttls", password=TOKEN))
    assert "refused: SMTP 535" in rig.visit("/healthz").json["problems"][0]


@quick
@pytest.mark.parametrize(
    ("logins", "cause"),
    [
        (["NTLM"], "offers login only by NTLM, and this receiver uses PLAIN or LOGIN or CRAM-MD5"),
        (["XOAUTH2"], "give it oauth in place of a password"),
        ([], "the server offers no login"),
    ],
)
def test_a_server_with_no_login_that_we_have_is_explained(rig, notify, logins, cause):
    assert cause in notify(entry_for(rig, Mailbox("starttls", logins=logins)), code=3)


def oauth_entry(rig, token):
    rig.hooks.faults["token"] = status(200, b'{"access_token": "%s"}' % token.encode())
    oauth = {"token_url": f"{rig.hooks.url}/token", "client_id": "app", "client_secret": TOKEN}
    mailbox = Mailbox("starttls", logins=["LOGIN", "XOAUTH2"])
    mailbox.token = token
    return entry_for(rig, mailbox, username=None, password=None, oauth=oauth)


@quick
@pytest.mark.parametrize("length", [40, 600])  # the second does not fit on a command's line
def test_oauth_logs_in_as_the_sender_with_a_fresh_token(rig, notify, length):
    notify(oauth_entry(rig, "e" * length))
    assert rig.mailbox.logins == ["user=dartwatch@example.org"] and rig.mailbox.mails
    assert parse_qs(rig.hooks.requests[0].body.decode()) == {
        "grant_type": ["client_credentials"],
        "client_id": ["app"],
        "client_secret": [TOKEN],
        "scope": ["https://outlook.office365.com/.default"],
    }


@quick
def test_a_refused_token_is_not_repeated(rig, notify):
    entry = oauth_entry(rig, "eyJhbGciOi-stale-token")
    rig.mailbox.token = "another"
    printed = notify(entry, code=3)
    assert "SMTP 535 5.7.3" in printed and "eyJ" not in printed


@quick
@pytest.mark.parametrize(
    ("fault", "logged"),
    [
        (status(503), 'will retry" receiver=mail error="no OAuth token: HTTP 503'),
        (status(200, b"<html>"), "HTTP 200 with no access_token"),
        (
            status(401, b'{"error_description": "AADSTS7000222: %s expired"}' % TOKEN.encode()),
            'refused receiver=mail error="no OAuth token: HTTP 401 AADSTS7000222: [secret] expired',
        ),
    ],
)
def test_a_token_that_cannot_be_had_is_explained(rig, fault, logged):
    entry = oauth_entry(rig, "e" * 40)
    rig.hooks.faults["token"] = [fault]
    rig.configure(entry)
    rig.restart()
    rig.ndbc.show(rig.buoys, rig.now)
    rig.monitor.poll()
    rig.monitor.deliver()
    rig.monitor.dispatcher.wait()
    assert logged in rig.log and not rig.mailbox.greetings


@pytest.mark.parametrize(
    ("keys", "complaint"),
    [({}, "needs a tenant"), ({"token_url": "http://login.example.org/t"}, "in clear")],
)
def test_oauth_needs_a_safe_endpoint(rig, cli, keys, complaint):
    oauth = {"client_id": "app", "client_secret": TOKEN} | keys
    assert complaint in cli.refusal("config", "check", rig.configure(rig.email(oauth=oauth)))


@pytest.mark.slow
@quick
@pytest.mark.parametrize(
    ("pause_s", "keys"), [(2.5, {"timeout": "2s"}), pytest.param(35, {}, marks=pytest.mark.long)]
)
def test_a_server_may_take_its_time_after_the_final_dot(rig, pause_s, keys):
    entry = rig.email(**keys)
    rig.mailbox.pause_s = pause_s
    rig.start(entry)
    rig.step()
    assert len(rig.mailbox.mails) == 1 and "event=sent" in rig.log


@pytest.mark.slow
@quick
def test_the_wait_after_the_final_dot_has_an_end(rig, notify, monkeypatch):
    monkeypatch.setattr(smtp, "FINAL_DOT_S", 0.1)
    entry = rig.email(timeout="0.5s")
    rig.mailbox.pause_s = 60
    assert "timed out" in notify(entry, code=3)


@pytest.mark.slow
@quick
def test_a_mail_server_that_drips_times_out(rig):
    def greet(listener):
        with listener.accept()[0] as connection, pytest.raises(OSError):
            while not threading.Event().wait(0.02):
                connection.sendall(b"2")

    listener = rig.enter_context(socket.create_server(("127.0.0.1", 0)))
    threading.Thread(target=greet, args=(listener,), daemon=True).start()
    rig.start(rig.email(port=listener.getsockname()[1], timeout="0.5s"))
    assert 'event="not sent, will retry"' in rig.log and "timed out" in rig.log


@pytest.mark.parametrize("announced", [True, False])
@pytest.mark.slow
def test_a_mail_that_is_too_large_goes_in_a_smaller_form(rig, notify, announced):
    mailbox = Mailbox(data_size_limit=3000 if announced else None)
    mailbox.size_limit = 3000
    notify(entry_for(rig, mailbox))
    (mail,) = mailbox.mails
    assert mail.get_body("plain").get_content().startswith("DART monitor test")


@pytest.mark.slow
@quick
def test_of_a_partly_refused_list_each_address_gets_the_mail_at_most_once(rig):
    good, busy, gone, full = (f"{name}@example.org" for name in ("good", "busy", "gone", "full"))
    entry = rig.email(to=[good, busy, gone, full])
    rig.mailbox.refusals = {busy: "450 try later", gone: "550 no such user", full: "552 full"}
    rig.start(entry)
    del rig.mailbox.refusals[busy]
    rig.step()
    rig.step()
    assert [envelope.rcpt_tos for envelope in rig.mailbox.envelopes] == [[good], [busy]]
    problem = rig.visit("/healthz").json["problems"][0]
    assert f"{gone}: SMTP 550" in problem and f"{full}: SMTP 552" in problem


@quick
def test_a_server_that_closes_among_the_addresses_has_taken_none(rig):
    entry = rig.email(to=[ONE, TWO])
    rig.mailbox.refusals = {TWO: "421 shutting down"}
    rig.start(entry)
    rig.mailbox.refusals.clear()
    rig.step()
    assert [envelope.rcpt_tos for envelope in rig.mailbox.envelopes] == [[ONE, TWO]]


def test_an_empty_host_is_refused_in_plain_words(rig, cli):
    config = rig.configure(rig.email(host=" "))
    assert cli.refusal("config", "check", config).endswith("host: should not be empty")


def test_the_port_may_stand_in_the_host(rig, notify, no_map):
    entry = rig.email(port=None)
    assert "mail: sent" in notify(entry | {"host": f"127.0.0.1:{rig.mailbox.port}"})
    assert len(rig.mailbox.mails) == 1


@pytest.mark.parametrize(
    ("keys", "complaint"),
    [
        ({"host": "mail.example.org:587", "port": 25}, "leave the port out of host"),
        ({"host": "smtp://mail.example.org:587"}, 'host = "mail.example.org:587"'),
        ({"host": "mail.example.org:smtp"}, 'host = "mail.example.org:587"'),
        ({"host": "mail.example.org:", "port": None}, 'host = "mail.example.org:587"'),
        ({"host": "mail.example.org:70000", "port": None}, "65535"),
    ],
)
def test_a_host_that_is_no_name_and_port_is_refused_with_what_to_write(rig, cli, keys, complaint):
    assert complaint in cli.refusal("config", "check", rig.configure(rig.email(**keys)))
