"""A message in each of its forms. If a template fails, the message still goes out, plain."""

import hashlib
import threading
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, wraps
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, TypeVar

import css_inline
import structlog

from dartwatch.alerts.content import Content, Size, compose
from dartwatch.alerts.headline import ranked
from dartwatch.alerts.notices import Notice, Reason, brings_bad_news
from dartwatch.alerts.routing import Route, Subscription
from dartwatch.alerts.state import ReceiverState
from dartwatch.assessment.result import Report
from dartwatch.observation.model import State
from dartwatch.reading.text import one_line
from dartwatch.report.documents import Json
from dartwatch.report.links import Links
from dartwatch.report.templating import render

HTML_LIMIT = 80_000  # bytes; Gmail cuts a message at 102 kB, after encoding
SIZES = (
    Size(parts=3, details=8, repairs=2),
    Size(parts=2, details=4, repairs=1),  # and no map
    Size(parts=1, details=2, repairs=0),  # and no HTML
    Size(parts=0, details=0, repairs=0),
)
_TEST_SIZE = Size(parts=8, details=24, repairs=3)  # so that it outgrows a real alert

log = structlog.get_logger()
Form = TypeVar("Form")
Options = ParamSpec("Options")
# Channels hold this while they make a whole message. Threads that took turns form by form would
# all finish last, and no receiver would hear until every receiver's message was ready.
making = threading.RLock()


def once(
    make: Callable[Concatenate["Message", Options], Form],
) -> Callable[Concatenate["Message", Options], Form]:
    """Make a form of a message only once, for all the receivers that share its `forms`."""

    @wraps(make)
    def made(message: "Message", /, *args: Options.args, **kwargs: Options.kwargs) -> Form:
        key = make, message.shrunk, args, *kwargs.items()
        if key not in message.forms:
            with making:
                if key not in message.forms:  # another thread may have made it meanwhile
                    message.forms[key] = make(message, *args, **kwargs)
        form: Form = message.forms[key]
        return form

    return made


@dataclass(frozen=True, eq=False)
class Message:
    """Notices on their way to one receiver, whose `state` is that after them.

    `shrunk` counts the steps from the full form to this one.
    """

    notices: Sequence[Notice]
    report: Report
    route: Route
    state: ReceiverState
    templates: Path | None = None
    page_url: str | None = None
    shrunk: int = 0
    forms: dict[Hashable, Any] = field(default_factory=dict)

    @cached_property
    def id(self) -> str:
        """The same when the same notices are sent again, so that a repeat can be recognised."""
        about = [
            (n.time.isoformat(), n.reason, n.cause, n.coast and n.coast.site) for n in self.notices
        ]
        return hashlib.sha256(repr((self.route.name, about)).encode()).hexdigest()[:32]

    @property
    def is_test(self) -> bool:
        """Whether it is made up, to try a channel."""
        return self.notices[0].reason is Reason.TEST

    @property
    def standings(self) -> list[Json] | None:
        """The receiver's whole state as JSON. None if that is not known, or is made up."""
        standings = None if self.is_test else self.state.standings
        return None if standings is None else list(map(vars, standings))

    @property
    @once
    def all_clear(self) -> bool:
        """Whether, after it, nothing that the receiver asks to hear of is wrong.

        For an agency, that is as soon as its buoys are back.
        """
        state, subscription = self.state, self._subscription
        is_blind = any(each.reason in (Reason.BLIND, Reason.FEED_BLIND) for each in state.problems)
        if not state.basis or is_blind or any(n.reason is Reason.STORAGE for n in self.notices):
            return False
        own = [state.buoys.get(buoy) for buoy in subscription.own_buoys]
        if State.DOWN in own or State.UNKNOWN in own:
            return False
        return not any(subscription.wants(told.harm.status, ()) for told in state.coasts.values())

    @property
    def alarming(self) -> bool:
        """Whether it brings bad news that still stands, and so should wake someone."""
        return not self.all_clear and brings_bad_news(self.notices)

    @property
    @once
    def story(self) -> Content:
        """Its words, as templates get them."""
        size = _TEST_SIZE if self.is_test and not self.shrunk else SIZES[self.shrunk]
        return compose(self.notices, self._subscription, self.state, self._links, size)

    @property
    @once
    def subject(self) -> str:
        """Its first line."""
        return one_line(self._text_form("subject.txt"))

    @property
    @once
    def text(self) -> str:
        """The whole of it in plain text."""
        return self._text_form("message.txt") + "\n"

    @property
    @once
    def slack(self) -> str:
        """The whole of it in Slack's markup."""
        return self._text_form("slack.txt")

    @once
    def html(self, map_src: str | None = None) -> str | None:
        """Return the whole of it in HTML, with its styles inline. The smallest forms have none."""
        if self.shrunk > 1:
            return None

        def inlined() -> str:
            page = self._render("message.html", self.templates, map_src=map_src)
            return css_inline.CSSInliner(load_remote_stylesheets=False).inline(page)

        page = _or_none("message.html", inlined)
        if page and len(page.encode()) > HTML_LIMIT and (smaller := self.smaller()):
            return smaller.html(map_src)
        return page

    @property
    @once
    def map_png(self) -> bytes | None:
        """A map of the coasts concerned. Only the full form has one."""
        if self.shrunk or self.report.observation.blind:  # a stale map would look like news
            return None
        from dartwatch.report.maps.image import outage_map_png  # Matplotlib, only for email

        report = self._subscription.judged
        keys = [(notice.coast.site, notice.coast.zone) for notice in self.notices if notice.coast]
        if not keys and self.route.names_coasts:
            keys = [(site.site, site.late.zone) for site in self._subscription.sites if site.late]
        scopes = (scope for scope in report.network.watches if scope.key in keys)
        watches = list(map(report.assessment.watch, scopes))
        return _or_none("map", lambda: outage_map_png(report, watches))

    def documents(self, most: int | None = None) -> list[Json]:
        """Return its notices as JSON, oldest first. With `most`, only the most important."""
        kept = {id(notice) for notice in ranked(self.notices)[:most]}
        return [notice.document() for notice in self.notices if id(notice) in kept]

    def smaller(self) -> "Message | None":
        """Return the message with less in it, or None if only its headline and link are left."""
        return replace(self, shrunk=self.shrunk + 1) if self.shrunk + 1 < len(SIZES) else None

    def text_within(self, limit: int) -> str:
        """Return the fullest plain text of at most `limit` characters."""
        form = self
        while len(form.text) > limit:
            smaller = form.smaller()
            if smaller is None or not smaller.story.parts:
                return _top_of(form.text, limit, self.page_url)
            form = smaller
        return form.text

    @cached_property
    def _subscription(self) -> Subscription:
        return Subscription(self.route, self.report)

    @cached_property
    def _links(self) -> Links:
        return Links.from_outside(self.report.network, self.page_url)

    def _text_form(self, name: str) -> str:
        own = _or_none(name, lambda: self._render(name, self.templates))
        return own or self._render(name, None)

    def _render(self, name: str, folder: Path | None, **more: object) -> str:
        return render(
            name,
            folder,
            story=self.story,
            page_url=self.page_url,
            linked=self._links.split,
            cut=bool(self.shrunk),
            **more,
        ).strip()


def _top_of(text: str, limit: int, link: str | None) -> str:
    """Return the first lines of a text, and then a link to the rest, within `limit` characters."""
    kept, *lines = text.splitlines()
    if len(kept) > limit:
        return f"{kept[: limit - 1]}…" if limit > 0 else ""
    ending = f"\n… {link}" if link else "\n…"
    if len(kept) + len(ending) > limit:
        return kept
    for line in lines:
        if len(kept) + 1 + len(line) + len(ending) > limit:
            break
        kept += f"\n{line}"
    return kept.rstrip() + ending


def _or_none(what: str, make: Callable[[], Form]) -> Form | None:
    try:
        return make()
    except Exception as error:  # an operator's template can raise anything
        log.error("sending plain", failed=what, error=f"{type(error).__name__}: {error}")
        return None
