"""Microsoft Teams, through a workflow's web hook, as an Adaptive Card."""

import json
from collections.abc import Iterator

from dartwatch.alerts.channels.base import shrinking
from dartwatch.alerts.channels.posting import Posting
from dartwatch.alerts.message import Message
from dartwatch.assessment.settings import Status
from dartwatch.report import phrases
from dartwatch.report.documents import Json

# Bytes. Teams allows about 28 kB, and a workflow says 202 before it finds that a card is too large.
SIZE_LIMIT = 20_000
_STYLES = {Status.GREEN: "good", Status.YELLOW: "warning", Status.RED: "attention"}


class Teams(Posting):
    """Posts to a channel or chat in Teams."""

    def bodies(self, message: Message) -> Iterator[str]:
        """Return a card for each form of the message."""
        return (json.dumps(payload(form)) for form in shrinking(message))


def payload(message: Message) -> Json:
    """Return the fullest card within the limit."""
    for form in shrinking(message):
        card = _card(form)
        if len(json.dumps(card)) <= SIZE_LIMIT:
            break
    attachment = {"contentType": "application/vnd.microsoft.card.adaptive", "content": card}
    return {"type": "message", "attachments": [attachment]}


def _card(message: Message) -> Json:
    headline = _line(message.subject, weight="Bolder", size="Medium")
    style = _STYLES.get(message.story.tone, "emphasis")
    link = {"type": "Action.OpenUrl", "title": "Status page", "url": message.page_url}
    return {
        "$schema": "http://adaptivecards.io/schemas/adaptive-card.json",
        "type": "AdaptiveCard",
        "version": "1.4",
        "msteams": {"width": "Full"},
        "body": [{"type": "Container", "style": style, "items": [headline]}, *_body(message)],
        "actions": [link] if message.page_url else [],
    }


def _body(message: Message) -> Iterator[Json]:
    story = message.story
    for part in story.parts:
        yield _line(part.title, weight="Bolder") | {"separator": True, "spacing": "Medium"}
        yield from map(_line, part.details)
        for row in part.rows:
            title = f"{phrases.MARKS[row.tone]} {row.label.upper()}  {row.title}"
            title += row.change and f" ({row.change})"
            yield _line(title, weight="Bolder", color=_STYLES.get(row.tone, "default"))
            yield from map(_line, filter(None, [row.cost, row.next_failures, row.explanation]))
        yield from map(_line, part.others)
    if story.repairs:
        yield _line("What would help", weight="Bolder") | {"separator": True, "spacing": "Medium"}
        yield from map(_line, story.repairs)
    if story.repair_note:
        yield _line(story.repair_note)
    closing = " ".join(filter(None, [story.outlook, story.key, story.footer]))
    yield _line(closing, isSubtle=True, size="Small") | {"separator": True, "spacing": "Medium"}


def _line(text: str, **look: object) -> Json:
    """Return a block, which keeps the line's end. Its TextRun is never read as Markdown."""
    run = {"type": "TextRun", "text": text, **look}
    return {"type": "RichTextBlock", "spacing": "Small", "inlines": [run]}
