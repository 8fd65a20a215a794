"""Slack's incoming webhooks, in Block Kit."""

import json
import re
from collections.abc import Iterator
from typing import Any

from dartwatch.alerts.channels.base import shrinking
from dartwatch.alerts.channels.posting import Posting
from dartwatch.alerts.message import Message
from dartwatch.report.templating import slack_text

HEADER_LIMIT = 150
SECTION_LIMIT = 3000
# For all sections, as JSON. Slack documents no such limit, but its users report refusals from about
# 12,000 characters (slackapi/bolt-js, 2509 and 2867).
TOTAL_LIMIT = 11_000
_BLOCK_COST = 250  # what a section counts for besides its text; this also keeps them under 50
_CLOSING = 2  # sections: the repair order and the footer
_CUT = "… and more than Slack takes. `dartwatch history --all` lists every change."


class Slack(Posting):
    """Posts to a Slack channel."""

    def bodies(self, message: Message) -> Iterator[str]:
        """Return the blocks for each form of the message."""
        return (json.dumps(payload(form)) for form in shrinking(message))


def payload(message: Message) -> dict[str, Any]:
    """Return a header, then a section for each paragraph of the template."""
    subject = slack_text(message.subject)
    sections = _fitted([p for text in message.slack.split("\n\n") for p in _pieces(text.strip())])
    header = (
        subject if len(subject) <= HEADER_LIMIT else _pieces(subject, HEADER_LIMIT - 1)[0] + "…"
    )
    blocks: list[Any] = [{"type": "header", "text": {"type": "plain_text", "text": header}}]
    # Without `verbatim`, Slack would turn a bare @channel in a station's name into a mention.
    blocks += [
        {"type": "section", "text": {"type": "mrkdwn", "text": text, "verbatim": True}}
        for text in sections
    ]
    return {"text": _pieces(subject)[0], "blocks": blocks}


def _fitted(sections: list[str]) -> list[str]:
    """Return the first sections, which have the worst news, and the closing ones that fit."""

    def fits(texts: list[str]) -> bool:
        return sum(len(json.dumps(text)) + _BLOCK_COST for text in texts) <= TOTAL_LIMIT

    if fits(sections):
        return sections
    kept: list[str] = []
    closing = [_CUT, *sections[-_CLOSING:]]
    if not fits([sections[0], *closing]):
        closing = [_CUT]
    for section in sections:
        if not fits([*kept, section, *closing]):
            break
        kept.append(section)
    return [*kept, *closing]


def _pieces(text: str, limit: int = SECTION_LIMIT) -> list[str]:
    """Split at a line end or else a space, and never inside an escape such as `&amp;`."""
    pieces = []
    while len(text) > limit:
        head = text[:limit]
        cut = next((at for at in (head.rfind("\n"), head.rfind(" ")) if at > limit // 2), limit)
        head = re.sub(r"&[a-z]{0,3}$", "", head[:cut])
        pieces.append(head)
        text = text[len(head) :].lstrip()
    return [*pieces, text] if text else pieces
