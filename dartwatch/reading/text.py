"""From a file or a reply to text: within a limit of size, unpacked, and in any usual encoding."""

import gzip
import io
import math
import unicodedata
import zlib
from collections.abc import Iterator
from pathlib import Path

from dartwatch.errors import DartwatchError

MB = 1 << 20
# The first that fits is taken. With more to choose from, or by likelihood, files are misread.
_ENCODINGS = ["utf_8", "utf_16", "cp1252"]


def read_text(path: Path, limit: int) -> str:
    """Return the text of a file of at most `limit` bytes, before and after unpacking."""
    try:
        _check_size(path.stat().st_size, limit)
        with path.open("rb") as file:  # a pipe has no size to go by
            return decode(b"".join(_chunks(file, limit)), limit)
    except OSError as error:
        raise DartwatchError(f"cannot read {path}: {error.strerror}") from None
    except DartwatchError as error:
        raise DartwatchError(f"{path}: {error}") from None


def decode(data: bytes, limit: int) -> str:
    """Return text with `\\n` line ends, from UTF-8, UTF-16 or Windows-1252, gzipped or not."""
    from charset_normalizer import from_bytes  # late, since a what-if reads no text

    _check_size(len(data), limit)
    if data.startswith(b"\x1f\x8b"):
        data = _unpacked(data, limit)
    if data.startswith(b"PK\x03\x04"):
        raise DartwatchError("this is a workbook or a zip archive; save it as plain text or CSV")
    fits = from_bytes(data, cp_isolation=_ENCODINGS, threshold=math.inf, preemptive_behaviour=False)
    found = min(fits, key=lambda fit: _ENCODINGS.index(fit.encoding), default=None)
    # The last is a UTF-8 byte order mark, in a file that is not valid UTF-8.
    if found is None or "\0" in (text := str(found)) or text.startswith("ï»¿"):
        raise DartwatchError("not a text file, or one with a damaged character; save it as UTF-8")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _check_size(size: int, limit: int) -> None:
    if size > limit:
        raise DartwatchError(f"larger than the limit of {limit / MB:g} MB")


def _chunks(file: io.BufferedIOBase, limit: int) -> Iterator[bytes]:
    size = 0
    while chunk := file.read(MB):
        _check_size(size := size + len(chunk), limit)
        yield chunk


def _unpacked(data: bytes, limit: int) -> bytes:
    try:
        for _ in _chunks(gzip.GzipFile(fileobj=io.BytesIO(data)), limit):
            pass  # keeping nothing, so that a bomb is refused before it takes any memory
        return gzip.GzipFile(fileobj=io.BytesIO(data)).read()
    except (OSError, EOFError, zlib.error):
        raise DartwatchError("the gzip data is damaged or cut off") from None


def one_line(text: str) -> str:
    """Return the text with no line break, terminal escape or other control character."""
    if not text.isprintable():
        text = "".join(" " if unicodedata.category(c).startswith("C") else c for c in text)
    return " ".join(text.split())
