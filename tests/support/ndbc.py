"""NDBC's site on loopback, with gzip, `Last-Modified` and ranges, and files to put on it."""

import gzip
import math
import re
from datetime import UTC, datetime, timedelta
from email.utils import formatdate
from functools import lru_cache
from itertools import count
from xml.sax.saxutils import quoteattr

from dartwatch.observation.evidence import PollEvidence
from dartwatch.observation.observe import weigh
from tests.support.web import Server

HEADER = "#YY  MM DD hh mm ss T   HEIGHT\n#yr  mo dy hr mn  s -        m\n"
NOON = datetime(2025, 6, 10, 12, tzinfo=UTC)  # a Tuesday
HOUR = timedelta(hours=1)
_STAMP = "%Y %m %d %H %M %S"


def observe(looks, buoys, now, rules):
    """One poll with no memory."""
    return weigh(looks, PollEvidence(), buoys, now, rules)[0]


@lru_cache(maxsize=64)
def dart_file(newest, hours=72):
    """A tide in 15-minute rows, the newest first."""
    last = int(newest.timestamp()) // 900 * 900
    return HEADER + "".join(
        f"{datetime.fromtimestamp(s, UTC):{_STAMP}} 1 {4000 + math.sin(s / 7116):8.3f}\n"
        for s in range(last, last - hours * 3600, -900)
    )


@lru_cache(maxsize=8)
def broken_file(newest):
    """A file whose last five hours jump by 40 m from each to the next."""
    rows = dart_file(newest).splitlines(keepends=True)[2:]
    jumping = [row[:22] + f"{4000 + 40 * (int(row[11:13]) % 2):.3f}\n" for row in rows[:20]]
    return HEADER + "".join(jumping + rows[20:])


def csv_file(newest, hours=72):
    """The same tide as a CSV, the oldest row first."""
    rows = map(str.split, reversed(dart_file(newest, hours).splitlines()[2:]))
    return "time,height_m\n" + "".join(
        f"{'-'.join(row[:3])}T{':'.join(row[3:6])}Z,{row[7]}\n" for row in rows
    )


def last_bundle(now):
    return now.replace(hour=now.hour // 6 * 6, minute=0, second=0, microsecond=0)


def shifted(text, newest):
    """A real file with its times moved, so that it ends at `newest`."""
    rows = [line for line in text.splitlines() if not line.startswith("#")]
    times = [datetime(*map(int, row.split()[:6]), tzinfo=UTC) for row in rows]
    by = newest - times[0]
    return HEADER + "".join(
        f"{time + by:{_STAMP}}{row[19:]}\n" for time, row in zip(times, rows, strict=True)
    )


def station_list(buoys, created, silent=()):
    rows = (
        f'<station id="{b.id}" lat="{b.lat:.3f}" lon="{(b.lon + 180) % 360 - 180:.3f}" '
        f'name={quoteattr(b.name)} owner={quoteattr(b.owner)} pgm="Tsunami" type="dart" '
        f'dart="{"n" if b.id in silent else "y"}"/>\n'
        for b in buoys
    )
    head = f'<stations created="{created:%Y-%m-%dT%H:%M:%S}UTC" count="{len(buoys)}">\n'
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + head + "".join(rows) + "</stations>\n"


class Ndbc(Server):
    def __init__(self, tls=None):
        super().__init__(tls)
        self.files, self._ticks = {}, count(1_600_000_000)
        self._served = {}  # each buoy's newest reading, and whether its data were broken

    def put(self, path, text):
        if self.files.get(path, [None])[0] != text.encode():
            self.files[path] = text.encode(), formatdate(next(self._ticks), usegmt=True)

    def put_buoy(self, buoy, text):
        self.put(f"/data/realtime2/{buoy}.dart", text)

    def show(self, buoys, now, down=()):
        """Every buoy sends a bundle each 6 h, but those `down` have failed.

        Readings that were served cannot be taken back. So a buoy that worked within the last 30 h
        fails in the one way that shows at once, with broken data. Any other is silent for two days.
        """
        self.put("/activestations.xml", station_list(buoys, now, down))
        for buoy in buoys:
            self.put_buoy(buoy.id, self._file(buoy.id, last_bundle(now), now, buoy.id in down))

    def _file(self, buoy, sent, now, is_down):
        newest, was_broken = self._served.get(buoy, (None, False))
        if is_down and not was_broken and (newest is None or now - newest > 30 * HOUR):
            return dart_file(sent - 48 * HOUR)
        if newest is None or not sent <= newest < sent + HOUR:
            newest = sent
        elif is_down != was_broken:  # only a newer reading can change a verdict
            newest += timedelta(seconds=1)
        self._served[buoy] = newest, is_down
        text = broken_file(sent) if is_down else dart_file(sent)
        if newest > sent:
            text = text.replace(HEADER, f"{HEADER}{newest:{_STAMP}} 1 4000.000\n")
        return text

    def serve(self, handler):
        if handler.path not in self.files:
            return handler.reply(404, b"<html><body>Not Found</body></html>")
        body, modified = self.files[handler.path]
        if handler.headers["If-Modified-Since"] == modified:
            return handler.reply(304)
        headers = {"Last_Modified": modified}
        if "gzip" in handler.headers.get("Accept-Encoding", ""):
            body, headers["Content_Encoding"] = gzip.compress(body, 1), "gzip"
        if wanted := re.fullmatch(r"bytes=0-(\d+)", handler.headers.get("Range", "")):
            part = body[: int(wanted[1]) + 1]
            headers["Content_Range"] = f"bytes 0-{len(part) - 1}/{len(body)}"
            return handler.reply(206, part, **headers)
        return handler.reply(200, body, **headers)
