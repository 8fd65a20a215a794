"""The site's addresses, and a plain reading of a page."""

import subprocess
from html.parser import HTMLParser

from tests.support.needs import program

PAGES = [
    "/",
    "/sites",
    "/sites?q=chile",
    "/buoys",
    "/site/hilo",
    "/site/padang",
    "/zone/alaska",
    "/country/chile",
    "/buoy/46409",
    "/buoy/46403",
    "/ocean/pacific",
    "/ocean/north-east-pacific",
    "/history",
    "/quake",
    "/quake?lat=54N&lon=158W&magnitude=8.6",
    "/coverage",
    "/coverage?zone=aleutians",
    "/outlook",
    "/outlook?site=hilo",
    "/service",
]


def with_query(path, query):
    return f"{path}{'&' if '?' in path else '?'}{query}"


def sheets_of(page, path):
    """The text on each sheet that a browser prints."""
    page.pdf(path=path, format="A4")
    text = subprocess.check_output([program("pdftotext"), "-layout", path, "-"], text=True)
    return [" ".join(sheet.split()) for sheet in text.split("\f")[:-1]]


def between(text, start, end):
    return text.split(start, 1)[1].split(end, 1)[0]


class Parsed(HTMLParser):
    """A page's tags with their attributes, and its visible text."""

    def __init__(self, html):
        super().__init__()
        self.tags, self._pieces, self._hidden = [], [], False
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        self._hidden = tag in ("style", "title", "option")

    def handle_data(self, data):
        if not self._hidden:
            self._pieces.append(data)

    def handle_endtag(self, tag):
        self._hidden = False

    @property
    def text(self):
        return " ".join("".join(self._pieces).split())

    @property
    def links(self):
        return [attributes["href"] for tag, attributes in self.tags if tag == "a"]

    @property
    def ids(self):
        return [attributes["id"] for _, attributes in self.tags if "id" in attributes]
