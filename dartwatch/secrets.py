"""Secrets: where they come from, and the one place that keeps them out of what is written."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, is_dataclass
from pathlib import Path
from typing import Annotated, Any
from urllib.parse import unquote

from pydantic import BaseModel, PlainValidator, ValidationInfo

from dartwatch.errors import DartwatchError
from dartwatch.reading.locations import address
from dartwatch.reading.text import MB, read_text

_PLACES = ("env", "file", "credential")
_SHORTEST_TOKEN = 8
_WORD = re.compile(r"[A-Za-z][a-z_-]{0,14}")
_HOST_NAME = re.compile(r"([a-z0-9-]+\.)+([a-z]{2,8}|\d{1,3})")
_BLANK = "[secret]"

_patterns: dict[str, str] = {}  # for each secret text, the expression that finds it


@dataclass(frozen=True)
class SecretSource:
    """A literal, `env:NAME`, `file:PATH` or `credential:NAME`. It is read only when needed."""

    spec: str = field(repr=False)
    folder: Path = Path()

    @property
    def place(self) -> tuple[str, str] | None:
        """Where it is kept, such as `("env", "SLACK_URL")`. None for a literal."""
        kind, colon, name = self.spec.strip().partition(":")
        return (kind.lower(), name.strip()) if colon and kind.lower() in _PLACES else None

    def reveal(self) -> str:
        """Read the secret, and from now on keep it out of what is written."""
        secret = self._read(*self.place) if self.place else self.spec.strip()
        if not secret:
            raise DartwatchError("a secret is empty")
        conceal(secret)
        return secret

    def reveal_address(self) -> str:
        """Read a secret that must be a web address."""
        return address(self.reveal())

    def _read(self, kind: str, name: str) -> str:
        if kind == "file":
            name = os.path.expandvars(name)
        # People paste the secret itself after the prefix, so repeat only what looks like a name.
        if re.search(r"\w:/", name):
            raise DartwatchError(
                f"{kind}: should be followed by a name, not by the address itself; "
                f"to keep the address in the config, leave out {kind}:"
            )
        if kind == "env":
            secret = os.environ.get(name, "")
        elif kind == "file":
            secret = _read_file(kind, name, self.folder)
        else:
            secret = self._read_credential(name)
        if secret.strip():
            return secret.strip()
        if kind == "env" and not re.fullmatch(r"[A-Z][A-Z0-9]{0,15}(_[A-Z0-9]{1,16})*", name):
            raise DartwatchError("the variable that is named after env: is not set, or is empty")
        raise DartwatchError(f"{kind}:{name} is not set, or is empty")

    def _read_credential(self, name: str) -> str:
        if not re.fullmatch(r"[\w.-]+", name):
            raise DartwatchError("credential: should be followed by the plain name of a file")
        loaded = os.environ.get("CREDENTIALS_DIRECTORY")
        if not loaded:  # outside the service, read the file that systemd would copy
            return _read_file("credential", name, self.folder / "credentials")
        if os.path.lexists(Path(loaded, name)):
            return read_text(Path(loaded, name), MB)
        advice = "give the container that secret, under secrets: in compose.yaml or with --secret"
        if Path(loaded).suffix == ".service":  # systemd names the folder after the unit
            advice = "the unit needs a LoadCredential= line for it, and a restart"
        raise DartwatchError(f"{loaded} lacks the file that is named after credential:; {advice}")


def _read_file(kind: str, name: str, folder: Path) -> str:
    """Until a file of that name is found, the name may be the secret itself, and is not shown."""
    path = folder / os.path.expanduser(name)  # noqa: PTH111
    if not os.path.lexists(path):
        where = f" in {path.parent.absolute()}" if os.path.lexists(path.parent) else ""
        raise DartwatchError(
            f"cannot find the file that is named after {kind}:{where}; "
            f"to keep the secret itself in the config, leave out {kind}:"
        )
    return read_text(path, MB)


def _source(value: Any, info: ValidationInfo) -> SecretSource:
    if not isinstance(value, str):
        raise ValueError("should be text in quotes")
    return SecretSource(value, (info.context or {}).get("folder", Path()))


Secret = Annotated[SecretSource, PlainValidator(_source)]


def secrets_in(value: object) -> Iterator[SecretSource]:
    """Yield every secret in a config, or in any part of one."""
    if isinstance(value, SecretSource):
        yield value
    elif isinstance(value, tuple | list):
        for item in value:
            yield from secrets_in(item)
    elif isinstance(value, BaseModel) or is_dataclass(value):
        yield from secrets_in(list(vars(value).values()))


def conceal(secret: str) -> None:
    """Have `redact` blank a secret from now on.

    Libraries and servers quote an address piece by piece, so its path and tokens are secrets too.
    A plain word in it, such as `dartwatch` or `services`, is not: it has other uses.
    """
    login, host, path = _split(secret)
    tokens = [piece for piece in _pieces(secret) if not _WORD.fullmatch(piece)]
    for text in _spellings(secret, login.partition(":")[2], *tokens):
        short = len(text) < _SHORTEST_TOKEN
        _patterns[text] = rf"(?<!\w){re.escape(text)}(?!\w)" if short else re.escape(text)
    if path.strip("/"):
        for text in _spellings(path):
            # The whole path, but not the same letters as the end of a file's path.
            start = rf"(?:(?i:{re.escape(host)})(?::\d+)?|(?<![\w.-]))"
            _patterns[host + text] = start + re.escape(text) + r"(?![\w/-])"


def redact(text: str) -> str:
    """Return the text with every secret that has been read blanked."""
    patterns = _patterns.copy()  # another thread may add to them
    longest_first = [patterns[key] for key in sorted(patterns, key=len, reverse=True)]
    return re.sub("|".join(longest_first), _BLANK, text) if longest_first else text


def redact_reply(text: str, url: str) -> str:
    """Return a reply from `url` without secrets. There, even a plain word may be an echo."""
    text = redact(text)
    for piece in sorted(_spellings(*_pieces(url)), key=len, reverse=True):
        text = text.replace(piece, _BLANK)
    return text


def _split(url: str) -> tuple[str, str, str]:
    """Return the login, host and path with query. Unlike `urlsplit`, it takes any Apprise URL."""
    authority, *rest = re.split(r"(?=[/?])", url.partition("://")[2], maxsplit=1)
    login, _, host = authority.rpartition("@")
    return login, host.partition(":")[0], "".join(rest)


def _pieces(url: str) -> list[str]:
    """Return the parts of an address that are long enough to be a key, as Apprise's hosts are."""
    pieces = re.split(r"[/?&=:@]", url.partition("://")[2])
    host = _split(url)[1]
    public = host if url.startswith("http") or _HOST_NAME.fullmatch(host) else ""
    return [piece for piece in pieces if len(piece) >= _SHORTEST_TOKEN and piece != public]


def _spellings(*texts: str) -> set[str]:
    return {*texts, *map(unquote, texts)} - {""}
