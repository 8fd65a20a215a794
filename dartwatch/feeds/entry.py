"""What the feeds beside NDBC have in common. Each is its own `[[feeds]]` entry of the config."""

from typing import Annotated, ClassVar

from pydantic import Field

from dartwatch.reading.toml import Line, LocalPath, Section

FeedName = Annotated[Line, Field(max_length=60)]


class FeedEntry(Section):
    """A subclass has its config keys as fields, and adds `title`, `covers` and `read`."""

    type: str
    name: FeedName
    enabled: bool = True
    ca_file: LocalPath | None = None
    relayed: ClassVar[bool] = False

    def page(self, buoy: str) -> str:
        """Return the address of a public page on this buoy. Most feeds have none."""
        return ""
