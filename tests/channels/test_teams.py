"""Teams gets a whole card, by its own type or through Apprise."""

import json

import pytest

from tests.channels.services import TEAMS
from tests.support.rig import HILO
from tests.support.web import status


def lines(node):
    """The texts in a card, each of which is a line of its own."""
    if isinstance(node, list):
        return [line for item in node for line in lines(item)]
    if not isinstance(node, dict):
        return []
    return [node["text"]] if node.get("type") == "TextRun" else lines(list(node.values()))


@pytest.mark.parametrize("through_apprise", [False, True])
def test_a_card_holds_the_headline_once_and_every_outage(rig, services, through_apprise):
    teams = rig.hook("teams", "teams")
    if through_apprise:
        teams |= {"type": "apprise", "url": TEAMS}
    rig.start(teams, rig.hook(), web={"listen": "off", "url": "https://example.org/"})
    rig.hooks.faults, services.faults = {"": status(503)}, {"": status(503)}
    rig.step(down=["46409"])
    rig.hooks.faults, services.faults = {}, {}
    rig.step(down=["46409", "21402", "21416"])
    (message,) = rig.told("hook")
    (post,) = map(json.loads, services.posts[1:]) if through_apprise else rig.told("teams")
    (attachment,) = post["attachments"]
    card, texts = attachment["content"], lines(post)
    assert attachment["contentType"] == "application/vnd.microsoft.card.adaptive"
    assert texts.count(message["subject"]) == 1 and not any("\n" in text for text in texts)
    for title in ("Buoy 46409 is down (", "Buoys 21402 and 21416 are down (", "What would help"):
        assert any(text.startswith(title) for text in texts)
    assert card["body"][0]["style"] == "attention"
    assert card["actions"][0]["url"].startswith("https://example.org")


def test_a_card_that_would_be_too_large_is_cut_to_fit(rig, monkeypatch):
    monkeypatch.setattr("dartwatch.alerts.channels.teams.SIZE_LIMIT", 1800)
    rig.start(rig.hook("teams", "teams"), **HILO)
    (post,) = rig.step(down=["46402"])
    assert len(json.dumps(post["attachments"][0]["content"])) <= 1800
    assert "46402 is down" in lines(post)[0] and "What would help" not in lines(post)
