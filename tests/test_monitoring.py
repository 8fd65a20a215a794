"""The metrics, the alert rules and the dashboard, with Prometheus's own programs."""

import json
import re
import subprocess
from collections import Counter
from contextlib import suppress

import pytest
import requests
import yaml
from prometheus_client.parser import text_string_to_metric_families

from tests.support.needs import ROOT, program
from tests.support.web import eventually, free_port, status

RULES = ROOT / "deploy/prometheus-rules.yml"
ALASKAN = ["21414", "46402", "46403", "46408", "46409", "46410", "46413", "46414", "46415"]


def promtool(*arguments, **options):
    command = [program("promtool"), *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def samples(rig):
    families = text_string_to_metric_families(rig.visit("/metrics").text)
    return [sample for family in families for sample in family.samples]


def values(rig, metric, label):
    return {s.labels[label]: s.value for s in samples(rig) if s.name == f"dartwatch_{metric}"}


def test_promtool_accepts_the_metrics_and_they_have_what_the_rules_use(rig):
    rig.start(alerts={"heartbeat": f"{rig.hooks.url}/beat"})
    rig.step(down=["46409", "46410"])
    metrics = rig.visit("/metrics").text
    assert 'dartwatch_watch_ratio{site="crescent-city",zone="aleutians"} +Inf' in metrics
    assert promtool("check", "metrics", input=metrics) == ""
    used = set(re.findall(r"dartwatch_\w+", RULES.read_text()))
    assert used and used <= {sample.name for sample in samples(rig)}


@pytest.mark.slow
def test_compact_metrics_are_a_thousand_of_the_full_ones_and_agree_with_the_report(rig):
    rig.start(table="world")
    rig.step(down=ALASKAN)
    full, report = samples(rig), rig.visit("/status.json").json
    assert promtool("check", "metrics", input=rig.visit("/metrics").text) == ""
    rig.configure(table="world", web={"listen": f"127.0.0.1:{rig.port}", "metrics": "compact"})
    rig.reload()
    compact = samples(rig)
    assert 900 < len(compact) < 1300 and all(sample in full for sample in compact)
    sites = rig.monitor.report.sites
    lost = {name: site.time_lost for name, site in sites.items()}
    assert values(rig, "site_time_lost", "site") == pytest.approx(lost, abs=1e-3)
    seconds = {name: 60 * site.minutes_lost for name, site in sites.items()}
    assert values(rig, "site_lost_seconds", "site") == pytest.approx(seconds, abs=30)
    red = {s.labels["site"]: s.labels for s in compact if s.labels.get("colour") == "red"}
    assert set(red) == {name for name, site in sites.items() if site.status == "red"}
    assert red["crescent-city"]["country"] == "United States"
    gains = values(rig, "repair_gain", "buoy")
    assert max(gains, key=gains.get) == report["repairs"][0]["buoy"]
    assert Counter(values(rig, "buoy_working", "buoy").values())[0] == len(ALASKAN)


def test_watch_main_marks_the_main_watches(rig):
    rig.start(table="world", assessment={"sites": ["hilo"]})
    watches = rig.visit("/status.json").json["watches"]
    assert values(rig, "watch_main", "zone") == {w["zone"]: w["main"] for w in watches}
    assert {w["main"] for w in watches} == {True, False}


def test_a_message_is_due_once_it_has_failed_and_not_while_it_waits_in_quiet_hours(rig):
    rig.start(rig.hook("asleep", quiet_hours="14:30-12:30"), rig.hook("failing"))
    rig.hooks.faults["/failing"] = status(500)
    rig.step(down=["46402"], hours=3)
    assert values(rig, "deliveries_pending", "receiver") == {"asleep": 1, "failing": 1}
    assert values(rig, "deliveries_due", "receiver") == {"asleep": 0, "failing": 1}


def test_the_rules_fire_when_they_should(tmp_path):
    colour = 'dartwatch_site_colour{{site="{0}",name="{0}",country="Chile",colour="{1}"}}'.format
    series = {
        'up{job="dartwatch"}': "1x90 0x10",
        "dartwatch_last_poll_timestamp_seconds": "0+600x50 30000x50",
        'dartwatch_feed_blind{feed="geonet"}': "0x10 1x30 0x60",
        'dartwatch_deliveries_pending{receiver="asleep"}': "1x100",
        'dartwatch_deliveries_due{receiver="asleep"}': "0x100",
        'dartwatch_deliveries_due{receiver="failing"}': "0x10 1x90",
        'dartwatch_receiver_refused{receiver="mail"}': "0x50 1x50",
        "dartwatch_heartbeat_failures": "0x10 1x10 2x80",
        colour("Arica", "red"): "1x100",
        colour("Iquique", "yellow"): "1x100",
    }
    arica = {"site": "Arica", "name": "Arica", "country": "Chile", "colour": "red"}
    firing = {  # for each alert, a time without it and a time with it, and its labels
        "DartwatchDown": ("15h", "16h", {"job": "dartwatch"}),
        "DartwatchNotPolling": ("11h", "12h", {}),
        "DartwatchBlind": ("4h", "6h", {"feed": "geonet"}),
        "DartwatchUndelivered": ("2h", "16h", {"receiver": "failing"}),
        "DartwatchRefused": ("8h", "9h", {"receiver": "mail"}),
        "DartwatchHeartbeatFailing": ("3h", "4h", {}),
        "DartOutage": (None, "1h", arica),
    }
    cases = []
    for rule in (
        r for group in yaml.safe_load(RULES.read_text())["groups"] for r in group["rules"]
    ):
        name, (calm, fired, labels) = rule["alert"], firing.pop(rule["alert"])
        summary = re.sub(r"{{ \$labels\.(\w+) }}", r"{\1}", rule["annotations"]["summary"])
        alert = {
            "exp_labels": labels | rule["labels"],
            "exp_annotations": {"summary": summary.format(**labels)},
        }
        cases.append({"alertname": name, "eval_time": fired, "exp_alerts": [alert]})
        if calm:
            cases.append({"alertname": name, "eval_time": calm, "exp_alerts": []})
    inputs = [{"series": name, "values": steps} for name, steps in series.items()]
    test = {"interval": "10m", "input_series": inputs, "alert_rule_test": cases}
    plan = {"rule_files": [str(RULES)], "evaluation_interval": "10m", "tests": [test]}
    (tmp_path / "test.yml").write_text(yaml.safe_dump(plan))
    assert "SUCCESS" in promtool("test", "rules", tmp_path / "test.yml") and not firing


def test_the_state_timelines_take_their_words_and_colours_from_mappings():
    """Coloured by thresholds, which is its default, Grafana's timeline ignores the mappings."""
    panels = json.loads((ROOT / "deploy/grafana-dashboard.json").read_text())["panels"]
    colours = {}
    for config in (p["fieldConfig"]["defaults"] for p in panels if p["type"] == "state-timeline"):
        assert config["color"]["mode"] == "fixed"
        colours |= {m["text"]: m["color"] for m in config["mappings"][0]["options"].values()}
    assert colours == {"down": "red", "working": "green", "blind": "red", "read": "green"}


@pytest.fixture
def prometheus(rig):
    """Asks a real Prometheus, set up as the manual says, which scrapes the rig's service."""
    (text,) = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs/deploy.md").read_text(), re.DOTALL)
    config = yaml.safe_load(text.replace("8080", str(rig.port)).replace(RULES.name, str(RULES)))
    config["global"] = {"scrape_interval": "1s", "evaluation_interval": "1s"}
    (rig.folder / "prometheus.yml").write_text(yaml.safe_dump(config))
    address = f"127.0.0.1:{free_port()}"
    command = [program("prometheus"), "--config.file=prometheus.yml", "--storage.tsdb.path=tsdb"]

    def ask(expression):
        with suppress(requests.ConnectionError):
            reply = requests.get(f"http://{address}/api/v1/query", {"query": expression})
            assert reply.status_code in (200, 503), reply.text
            return reply.ok and reply.json()["data"]["result"]

    with subprocess.Popen(
        [*command, f"--web.listen-address={address}"], cwd=rig.folder, stderr=subprocess.DEVNULL
    ) as server:
        yield ask
        server.terminate()


@pytest.mark.slow
def test_every_query_of_the_dashboard_has_data_from_the_running_service(rig, prometheus):
    rig.configure(table="world", web={"listen": f"127.0.0.1:{rig.port}", "metrics": "compact"})
    rig.show_now(down=ALASKAN)
    rig.spawn().await_polls(1)
    alerts = eventually(lambda: prometheus('ALERTS{alertname="DartOutage"}'))
    red = [
        site["site"] for site in rig.get("/status.json").json()["sites"] if site["status"] == "red"
    ]
    assert sorted(alert["metric"]["site"] for alert in alerts) == sorted(red)

    dashboard = json.loads((ROOT / "deploy/grafana-dashboard.json").read_text())
    for variable in dashboard["templating"]["list"][1:]:
        metric, label = re.fullmatch(r"label_values\((\w+), (\w+)\)", variable["query"]).groups()
        assert len(prometheus(f"count by ({label}) ({metric})")) > 3
    for country, owner in (("United States", "NDBC"), (".*", ".*")):
        found = {}
        for panel in dashboard["panels"]:
            for target in panel["targets"]:
                query = target["expr"].replace("$country", country).replace("$owner", owner)
                found[panel["title"]] = rows = prometheus(query.replace("$__range", "7d"))
                legend = set(re.findall(r"{{(\w+)}}", target["legendFormat"]))
                assert rows and all(legend <= set(row["metric"]) for row in rows), query
    assert found["Red coasts"][0]["value"][1] == str(len(red))
    assert {row["metric"]["buoy"] for row in found["Buoys that were down"]} == set(ALASKAN)
