"""The addresses of the status site's pages, for a page, a saved file or a message."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache, reduce
from urllib.parse import quote, urlencode, urlsplit

from markupsafe import Markup, escape

from dartwatch.assessment.network import Network
from dartwatch.observation.model import BuoyState, State
from dartwatch.reading.names import key
from dartwatch.table.countries import countries_of

IN_FILE = "#"  # the root of a saved file, whose pages are parts of one document
_MOST_COASTS_IN_FULL = 12


@dataclass(frozen=True)
class WhatIf:
    """The buoys that a visitor supposes down, and those supposed up."""

    down: tuple[str, ...] = ()
    up: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.down or self.up)

    def flipped(self, buoy: BuoyState) -> "WhatIf":
        """Return this with a buoy the other way round, or no longer supposed if it was."""
        down, up = ({b for b in ids if b != buoy.id} for ids in (self.down, self.up))
        if buoy.id not in (*self.down, *self.up):
            (up if buoy.state is State.DOWN else down).add(buoy.id)
        return WhatIf(tuple(sorted(down)), tuple(sorted(up)))

    @property
    def query(self) -> dict[str, str]:
        """As it is written in an address."""
        return {name: ",".join(ids) for name, ids in (("down", self.down), ("up", self.up)) if ids}


def page_path(kind: str, name: str) -> str:
    """Return the page of a `site`, `zone`, `buoy` or `country`, from the front page on."""
    return f"{kind}/{quote(name, safe='')}"


@dataclass(frozen=True)
class Links:
    """Makes addresses that start at `root`. Without one, or without such a page, they are empty.

    On the page at `path`, whose own question is `query`, each carries the what-if along.
    """

    network: Network
    root: str = ""
    path: str = ""
    query: Mapping[str, str] = field(default_factory=dict)
    what_if: WhatIf = WhatIf()

    @classmethod
    def from_outside(cls, network: Network, url: str | None) -> "Links":
        """Return links into the site whose front page is at `url`."""
        front = urlsplit(url or "")
        return cls(
            network, f"{front.scheme}://{front.netloc}{front.path.rstrip('/')}/" if url else ""
        )

    def to(self, path: str = "", anchor: str = "", **query: object) -> str:
        """Return any page, or a place on it."""
        if self.root == IN_FILE:
            return f"#{anchor or path or 'front'}"
        text = urlencode({**query, **self.what_if.query}, safe=",") if query else self._carried
        address = self.root + path + (f"?{text}" if text else "") + (f"#{anchor}" if anchor else "")
        return address if self.root else ""

    @cached_property
    def _carried(self) -> str:
        return urlencode(self.what_if.query, safe=",")

    def site(self, site: str) -> str:
        """Return a coast's page."""
        return self.subject("site", site)

    def zone(self, zone: str) -> str:
        """Return a zone's page."""
        return self.subject("zone", zone)

    def buoy(self, buoy: str) -> str:
        """Return a buoy's page."""
        return self.subject("buoy", buoy)

    def country(self, name: str) -> str:
        """Return a country's page."""
        return self.subject("country", name)

    def watch(self, site: str, zone: str) -> str:
        """Return a watch, on its coast's page."""
        known = (site, zone) in self.network.watch_number
        anchor = "" if self.pages.brief else f"{site}/{zone}"
        return self.to(page_path("site", site), anchor) if known else ""

    def subject(self, kind: str, subject: str) -> str:
        """Return the page of a subject of the history."""
        if kind == "watch":
            return self.watch(*subject.partition("/")[::2])
        path = self.pages.paths.get(kind, {}).get(subject)
        return self.to(path) if path else ""

    def here(self, what_if: WhatIf, anchor: str = "") -> str:
        """Return this same page under another what-if."""
        return replace(self, what_if=what_if).to(self.path, anchor, **self.query)

    def flip(self, buoys: Iterable[BuoyState], anchor: str = "") -> str:
        """Return this same page, with these buoys the other way round."""
        return self.here(reduce(WhatIf.flipped, buoys, self.what_if), anchor)

    @property
    def real(self) -> str:
        """This same page without the what-if."""
        return self.here(WhatIf())

    def split(self, text: str) -> list[tuple[str, str]]:
        """Return a text in pieces, with an address for each other buoy, coast or zone."""
        if not self.root:
            return [(text, "")]
        pieces = []
        for number, piece in enumerate(self.pages.mention.split(text)):
            path = self.pages.named[piece] if number % 2 else self.path
            pieces.append((piece, "" if path == self.path else self.to(path)))
        return [(piece, address) for piece, address in pieces if piece]

    def text(self, text: str) -> Markup:
        """Return plain text as HTML, in which each buoy, coast and zone links to its page."""
        pieces = ((escape(piece), escape(to)) for piece, to in self.split(text))
        return Markup(
            "".join(f'<a href="{to}">{piece}</a>' if to else piece for piece, to in pieces)
        )

    @cached_property
    def pages(self) -> "Pages":
        """Which things have a page."""
        return _pages(self.network, self.root == IN_FILE)


@dataclass(frozen=True)
class Pages:
    """The paths from the front page on. A `brief` file has too many coasts for their detail."""

    brief: bool
    paths: Mapping[str, Mapping[str, str]]  # by kind, and then by ID or by a country's name
    named: Mapping[str, str]  # the same, by what a text calls them
    mention: re.Pattern[str]


@lru_cache(maxsize=16)
def _pages(network: Network, in_file: bool) -> Pages:
    """Return the pages. A file has only its oceans' buoys, and a brief one only the named zones."""
    sites = [network.table.sites[column] for column in network.columns]
    brief = in_file and len(sites) > _MOST_COASTS_IN_FULL
    zones = {scope.zone for scope in (*network.watches, *network.blind_spots)}
    if brief:
        zones = {z for z in zones if z.id in network.table.find_zones(network.settings.zones)}
    every_buoy = not in_file or len(sites) == len(network.table.sites)
    buoys = [buoy for buoy in network.buoys if every_buoy or buoy.id in network.in_reach]
    names = {
        "zone": [(zone.id, zone.name) for zone in sorted(zones, key=lambda zone: key(zone.name))],
        "site": [(site.id, site.name) for site in sites],
        "buoy": [(buoy.id, name) for buoy in buoys for name in (buoy.id, buoy.title)],
    }
    paths = {kind: {id_: page_path(kind, id_) for id_, _ in names[kind]} for kind in names}
    named = {name: paths[kind][id_] for kind in names for id_, name in names[kind] if name}
    countries = {} if brief else countries_of(site.country for site in sites)
    spelled = network.table.find_countries(sorted(countries))
    paths["country"] = {name: page_path("country", key(name)) for name in spelled}
    # Neither a place such as `off Kodiak` nor the buoy `46409 Southeast Kodiak` is that coast, and
    # the country in `the coasts of Japan` is not that zone.
    longest_first = "|".join(map(re.escape, sorted(named, key=len, reverse=True)))
    mention = re.compile(rf"(?<![Oo]ff )(?<!coasts of )(?<![\w=/–-])({longest_first})(?![\w=–-])")
    return Pages(brief, paths, named, mention)
