"""The heartbeat, against a real server that answers as Gatus does."""

from urllib.parse import parse_qs, urlsplit

import pytest

from tests.support.ndbc import HOUR
from tests.support.rig import TOKEN
from tests.support.smtp import AUTHORITY, PASSWORD, tls_context
from tests.support.web import Server, status

PUSH = "/api/v1/endpoints/tsunami_dartwatch/external?success=true"


class Gatus(Server):
    """An external endpoint: it wants a POST, `success` and a bearer token."""

    def serve(self, handler):
        if handler.command != "POST":
            handler.reply(405)
        elif parse_qs(urlsplit(handler.path).query).get("success") != ["true"]:
            handler.reply(400)
        else:
            handler.reply(200 if handler.headers["Authorization"] == f"Bearer {PASSWORD}" else 401)


@pytest.fixture
def gatus(rig, monkeypatch):
    AUTHORITY.cert_pem.write_to_path(rig.folder / "own.pem")
    monkeypatch.setenv("GATUS_TOKEN", PASSWORD)
    with Gatus(tls_context()) as server:
        server.keys = {"url": server.url + PUSH, "token": "env:GATUS_TOKEN", "ca_file": "own.pem"}
        yield server


def failures(rig):
    lines = rig.visit("/metrics").text.splitlines()
    return [float(line.split()[1]) for line in lines if line.startswith("dartwatch_heartbeat_fail")]


def test_a_bare_address_is_fetched_only_after_a_completed_poll(rig):
    methods = []
    rig.hooks.faults["beat"] = lambda handler: (methods.append(handler.command), handler.reply(204))
    rig.start(alerts={"heartbeat": f"{rig.hooks.url}/{TOKEN}/beat"})
    rig.monitor.stop()
    rig.now += HOUR
    rig.poll()
    assert methods == ["GET"] and failures(rig) == [0]


def test_gatus_under_a_private_authority_takes_it(rig, gatus):
    rig.start(alerts={"heartbeat": gatus.keys})
    assert len(gatus.taken(PUSH)) == 1 and failures(rig) == [0]


def test_the_method_can_be_chosen(rig, gatus):
    rig.start(alerts={"heartbeat": gatus.keys | {"method": "GET"}})
    assert [request.status for request in gatus.requests] == [405]


def test_a_server_that_is_not_trusted_never_gets_the_token(rig, gatus):
    del gatus.keys["ca_file"]
    rig.start(alerts={"heartbeat": gatus.keys})
    rig.step()
    assert not gatus.requests and "bad certificate" in rig.visit("/healthz").json["problems"][0]


def test_a_second_failure_in_a_row_is_a_problem_until_one_passes(rig, gatus):
    gatus.faults[PUSH] = [status(401, f"invalid token {PASSWORD}".encode())] * 2
    rig.start(alerts={"heartbeat": gatus.keys})
    assert (rig.visit("/healthz").status_code, failures(rig)) == (200, [1])
    rig.step()
    health = rig.visit("/healthz")
    assert (health.status_code, failures(rig)) == (503, [2])
    assert health.json["problems"] == [
        "the heartbeat has failed 2 times in a row: HTTP 401 invalid token [secret]"
    ]
    rig.assert_no_secret_was_written()
    rig.step()
    assert (rig.visit("/healthz").status_code, failures(rig)) == (200, [0])


def test_a_heartbeat_that_is_removed_is_no_problem_and_has_no_metric(rig, gatus):
    gatus.faults[PUSH] = status(500)
    rig.start(alerts={"heartbeat": gatus.keys})
    rig.step()
    rig.configure()
    rig.reload()
    assert (rig.visit("/healthz").status_code, failures(rig)) == (200, [])


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"token": "env:NO_SUCH_TOKEN"}, "env:NO_SUCH_TOKEN is not set"),
        ({"token": f"Bearer {PASSWORD}"}, "one word"),
        ({"token": f"{PASSWORD}\nX-Other: 1"}, "one word"),
        ({"ca_file": "gone.pem"}, "cannot read certificates"),
        ({"tokn": PASSWORD}, "did you mean token"),
    ],
)
def test_config_check_finds_a_mistake_without_repeating_the_token(rig, cli, gatus, keys, cause):
    config = rig.configure(alerts={"heartbeat": gatus.keys | keys})
    complaint = cli.refusal("config", "check", config)
    assert "alerts.heartbeat" in complaint and cause in complaint and PASSWORD not in complaint
    assert not gatus.requests
