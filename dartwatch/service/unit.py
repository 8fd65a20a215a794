"""What a systemd unit gives the service, read from its files before it is ever started."""

import re
from collections import defaultdict
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

from dartwatch.reading.text import MB, read_text

# In systemd's order: a file in an earlier folder hides one of the same name in a later one.
_ROOTS = "/etc", "/run", "/usr/local/lib", "/usr/lib", "/lib"
FOLDERS = tuple(Path(root, "systemd/system") for root in _ROOTS)

# Where systemd looks for a credential whose source has no absolute path.
STORES = (
    *(Path(root, "credstore") for root in _ROOTS),
    *(Path(root, "credstore.encrypted") for root in _ROOTS),
    Path("/run/credentials/@system"),
    Path("/run/credentials/@encrypted"),
)


@dataclass(frozen=True)
class Unit:
    """A unit file with its drop-ins. `settings` holds each key's values, in order."""

    path: Path
    drop_ins: tuple[Path, ...]
    settings: dict[str, list[str]]

    def runs(self, config: Path) -> bool:
        """Return whether this unit starts the service with that config."""
        words = re.split(r"""[\s="']+""", " ".join(self._all("ExecStart", "Environment")))
        return config.resolve() in [Path(word).resolve() for word in words if word.startswith("/")]

    def sources_of(self, name: str) -> list[Path]:
        """Return the files from which systemd would try to load `credential:NAME`."""
        sources = [name for pattern in self._all("ImportCredential") if fnmatchcase(name, pattern)]
        for value in self._all("LoadCredential", "LoadCredentialEncrypted"):
            given, _, source = value.partition(":")
            if given == name:  # a later line replaces an earlier one
                sources = [source or name]
            elif name.startswith(f"{given}_") and source:  # a folder's files are named ID_FILE
                sources.append(f"{source}/{name.removeprefix(f'{given}_')}")
        return list(dict.fromkeys(Path(store, source) for source in sources for store in STORES))

    def has_credential(self, name: str) -> bool:
        """Return whether the service will find `credential:NAME`. A blank one does not count."""
        for value in self._all("SetCredential", "SetCredentialEncrypted"):
            given, _, content = value.partition(":")
            if given == name and content.replace(r"\n", "").strip():
                return True
        return any(map(_may_hold_a_secret, self.sources_of(name)))

    def may_set_variable(self, name: str) -> bool:
        """Return whether the service can have that variable. Any `EnvironmentFile` might."""
        words = re.split(r"""[\s"']+""", " ".join(self._all("Environment", "PassEnvironment")))
        named = [word.partition("=")[0] for word in words]
        return name in named or bool(self._all("EnvironmentFile"))

    def _all(self, *keys: str) -> list[str]:
        return [value for key in keys for value in self.settings.get(key, [])]


def read_unit(path: Path) -> Unit:
    """Read a unit file and its drop-ins, such as those that `systemctl edit` writes."""
    # As well as its own, systemd applies those for all services and those for its name's prefixes.
    prefixes = [path.name[: mark.end()] for mark in re.finditer("[-@]", path.name)]
    names = [path.name, *(f"{prefix}.service" for prefix in reversed(prefixes)), "service"]
    drop_ins: dict[str, Path] = {}
    for name in names:
        for folder in FOLDERS if path.parent in FOLDERS else [*FOLDERS, path.parent]:
            for drop_in in (folder / f"{name}.d").glob("*.conf"):
                drop_ins.setdefault(drop_in.name, drop_in)
    settings = defaultdict(list)
    in_order = tuple(drop_ins[name] for name in sorted(drop_ins))
    for file in [path, *in_order]:
        for key, value in _assignments(read_text(file, MB)):
            if value:
                settings[key].append(value)
            else:  # an empty value starts the list again
                settings[key].clear()
    return Unit(path, in_order, dict(settings))


def unit_for(config: Path) -> Unit | None:
    """Return the installed `dartwatch*.service` that runs a config, or else the one beside it."""
    installed: dict[str, Path] = {}
    for folder in FOLDERS:
        for path in sorted(folder.glob("dartwatch*.service")):
            installed.setdefault(path.name, path)
    for path in installed.values():
        if path.is_file() and (unit := read_unit(path)).runs(config):  # a masked unit is no file
            return unit
    beside = config.with_name("dartwatch.service")
    return read_unit(beside) if beside.is_file() else None


def _may_hold_a_secret(source: Path) -> bool:
    """Return False if a source is certainly missing or blank."""
    try:
        return "%" in str(source) or source.is_socket() or bool(source.read_bytes().strip())
    except OSError as error:
        return isinstance(error, PermissionError)  # systemd reads it as root


def _assignments(text: str) -> list[tuple[str, str]]:
    """Return the keys and values of the `[Service]` section."""
    lines = [line.strip() for line in text.splitlines()]
    joined = "\n".join(line for line in lines if not line.startswith(("#", ";")))
    section, assignments = "", []
    for line in joined.replace("\\\n", " ").splitlines():
        key, equals, value = line.partition("=")
        if line.startswith("["):
            section = line
        elif equals and section == "[Service]":
            assignments.append((key.strip(), value.strip()))
    return assignments
