"""A feed with one file for each buoy, at an address or in a folder."""

import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Annotated, Self

from pydantic import Field, model_validator

from dartwatch.errors import DartwatchError
from dartwatch.feeds.buoy_file import parse_buoy_file
from dartwatch.feeds.dart_file import SIZE_LIMIT
from dartwatch.feeds.entry import FeedEntry
from dartwatch.feeds.polite import Poll
from dartwatch.observation.readings import Look, Record, Unreadable
from dartwatch.reading.text import read_text
from dartwatch.reading.toml import Address, BuoyIds, Line, LocalPath
from dartwatch.secrets import Secret, conceal, redact

ID = "{id}"


class FilesFeed(FeedEntry):
    """Files at a `url` or a `path`, in which `{id}` stands for the buoy."""

    buoys: Annotated[BuoyIds, Field(min_length=1)]
    url: Address | None = Field(None, repr=False)
    path: LocalPath | None = None
    header: Secret | None = None
    time_column: Line = ""
    height_column: Line = ""

    @model_validator(mode="after")
    def _one_place(self) -> Self:
        if (self.url is None) == (self.path is None):
            raise ValueError("give either url or path")
        if len(self.buoys) > 1 and ID not in str(self.url or self.path):
            raise ValueError(f"{'url' if self.url else 'path'} needs {ID}, to stand for each buoy")
        if self.path and (self.ca_file or self.header):
            raise ValueError("ca_file and header go with a url, not with a path")
        return self

    @property
    def title(self) -> str:
        """The name that the config gives it."""
        return self.name

    def covers(self, buoy: str) -> bool:
        """Return whether the config names this buoy."""
        return buoy in self.buoys

    def private_headers(self) -> dict[str, str]:
        """Return the secret header, read afresh so that a new key needs no reload."""
        if self.header is None:
            return {}
        match = re.fullmatch(r"([\w-]+) *: *([!-~][ -~]*)", self.header.reveal(), re.ASCII)
        if match is None:
            raise DartwatchError("the header should be one line, like `Authorization: Bearer KEY`")
        conceal(match[2].split()[-1])
        return {match[1]: match[2]}

    def read(self, poll: Poll, buoys: Sequence[str]) -> Look:
        """Return each buoy's file."""
        try:
            poll.private_headers = self.private_headers()
        except DartwatchError as error:
            return Look(self, None, dict.fromkeys(buoys, Unreadable(str(error))))
        job = partial(self._download, poll) if self.url else self._open
        return Look(self, None, poll.each(job, buoys))

    def _download(self, poll: Poll, buoy: str) -> Record | None:
        url = str(self.url).replace(ID, buoy)
        try:
            return poll.get(url, SIZE_LIMIT, partial(self._parse, buoy, buoy))
        except DartwatchError as error:  # it quotes a bad cell, where a server may echo our key
            raise DartwatchError(redact(str(error))) from None

    def _open(self, buoy: str) -> Record | None:
        pattern = str(self.path)
        folder = Path(pattern.partition(ID)[0] + "any").parent
        try:
            # IDs are kept in lower case, whatever the centre calls its files.
            for spelling in (buoy, buoy.upper()):
                path = Path(pattern.replace(ID, spelling))
                if path.exists():
                    return self._parse(buoy, path.name, read_text(path, SIZE_LIMIT))
            if not folder.is_dir():
                raise DartwatchError(f"there is no folder {folder}")
        except OSError as error:
            raise DartwatchError(f"cannot read {folder}: {error.strerror}") from None
        return None

    def _parse(self, buoy: str, name: str, text: str) -> Record:
        return parse_buoy_file(text, name, buoy, (self.time_column, self.height_column))
