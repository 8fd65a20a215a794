"""What a document says, with nothing on how it looks. A plain string is a paragraph or a cell."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from dartwatch.report.history.timeline import Timeline
from dartwatch.report.maps.model import Map
from dartwatch.table.model import Table


@dataclass(frozen=True)
class Remark:
    """A paragraph in small print."""

    text: str


@dataclass(frozen=True)
class Styled:
    """A cell that is a link, a badge in the colours of a `state`, or a bar against a goal."""

    text: str
    href: str = ""
    state: str = ""
    bar: tuple[float, float] | None = None  # a share, and its goal


Cells = Sequence[str | Styled]


@dataclass(frozen=True)
class Listing:
    """A table, whose columns in `numbers` are set to the right. An empty column is left out.

    A terminal shows only the first `most` rows, and then `rest`, or how many more there are.
    """

    header: Sequence[str]
    rows: Sequence[Cells]
    numbers: Sequence[int] = ()
    most: int | None = None
    rest: str = ""

    @property
    def filled(self) -> list[int]:
        """The columns in which some row has something."""
        return [n for n in range(len(self.header)) if any(row[n] for row in self.rows)]


@dataclass(frozen=True)
class Plate:
    """A finished chart. `name` is that of its file, if it is saved."""

    name: str
    title: str
    caption: str
    png: bytes


@dataclass(frozen=True)
class Chart:
    """A line inside its band, as SVG points, with the labels `across` and `up` by position."""

    caption: str
    line: str
    band: str
    across: Mapping[float, str]
    up: Mapping[float, str]


Block = str | Remark | Listing | Map | Timeline | Plate | Chart | None


@dataclass(frozen=True)
class Chapter:
    """A heading, which may be empty, and what stands under it.

    It is shown only if it holds a sentence, a row or a figure. A terminal shows no figures.
    """

    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Document:
    """`answer` is the finding in a few sentences, and `premises` are what it rests on.

    `tone` is a colour for the answer. `terms` are explained at the end of the page.
    """

    title: str
    answer: Sequence[str]
    premises: Sequence[str]
    chapters: Sequence[Chapter]
    table: Table | None
    what_if: str = ""
    tone: str = ""
    terms: Mapping[str, str] = field(default_factory=dict)

    def shown(self, figures: bool) -> list[Chapter]:
        """The chapters that have something to show, each without its empty blocks."""
        chapters = []
        for chapter in self.chapters:
            blocks = [block for block in chapter.blocks if _has_content(block, figures)]
            if any(not (chapter.title and isinstance(block, Remark)) for block in blocks):
                chapters.append(Chapter(chapter.title, blocks))
        return chapters


def _has_content(block: Block, figures: bool) -> bool:
    match block:
        case str(text) | Remark(text):
            return bool(text)
        case Listing() | Timeline() if not block.rows:
            return False
    return isinstance(block, Listing) or (figures and block is not None)
