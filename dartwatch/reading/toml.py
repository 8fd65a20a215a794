"""TOML files checked against a model, with errors that name the key and the nearest spelling."""

import re
import tomllib
from collections.abc import Callable, Collection
from datetime import datetime, timedelta
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)
from pydantic_core import ErrorDetails

from dartwatch.errors import DartwatchError, suggest
from dartwatch.reading.locations import address, local_path
from dartwatch.reading.names import buoy_id, buoy_ids, key
from dartwatch.reading.text import MB, one_line, read_text
from dartwatch.reading.times import duration, interval, moment

SIZE_LIMIT = 1 * MB
NESTING_LIMIT = 20


def lenient(parse: Callable[[Any], Any]) -> BeforeValidator:
    """Let one of our parsers read a field, so that its complaint comes out under the key."""
    return BeforeValidator(lambda value: _parsed(parse, value))


def _parsed(parse: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return parse(*arguments)
    except DartwatchError as error:
        raise ValueError(str(error)) from None


def listed(value: Any) -> Any:
    """Return a list, also for `"a, b"` or a lone value."""
    if isinstance(value, str):
        return [part.strip() for part in re.split("[,;]", value) if part.strip()]
    return value if isinstance(value, list | tuple) else [value]


def _path(value: Path, info: Any) -> Any:
    return _parsed(local_path, value, (info.context or {}).get("folder", Path()))


Duration = Annotated[timedelta, lenient(lambda value: duration(str(value)))]
Interval = Annotated[timedelta, lenient(lambda value: interval(str(value)))]
Moment = Annotated[datetime, lenient(lambda value: moment(str(value)))]
Address = Annotated[str, lenient(lambda value: address(str(value)))]
BuoyId = Annotated[str, lenient(buoy_id)]
BuoyIds = Annotated[tuple[str, ...], lenient(lambda value: buoy_ids(listed(value)))]
Key = Annotated[str, AfterValidator(key), Field(min_length=1)]
Keys = Annotated[tuple[Key, ...], BeforeValidator(listed)]
Line = Annotated[str, AfterValidator(one_line)]
LocalPath = Annotated[Path, AfterValidator(_path)]
Lower = BeforeValidator(lambda value: str(value).strip().lower())


def lower_keys(table: dict[str, Any]) -> dict[str, Any]:
    """Return the table with its keys in lower case, and with `_` for `-`."""
    plain = {name.strip().lower().replace("-", "_"): value for name, value in table.items()}
    if len(plain) < len(table):
        raise ValueError("a key stands twice, in two spellings")
    return plain


def refuse_unknown_keys(table: dict[str, Any], known: list[str]) -> None:
    """Raise `ValueError` at the first key that is not `known`, with the nearest spelling."""
    for name in table:
        if name not in known:
            raise ValueError(f"unknown key {name[:40]!r}{suggest(name, known)}")


def entry_type(entry: Any, section: str, types: Collection[str]) -> str:
    """Return the `type` of an entry of `[[section]]`. Raise `ValueError` for an unknown one."""
    if not isinstance(entry, dict):
        raise ValueError(f"should be a [[{section}]] section")
    kind = str(lower_keys(entry).get("type", "")).strip().lower()
    if kind not in types:
        raise ValueError(f"type is missing or unknown{suggest(kind, types)}")
    return kind


class Section(BaseModel):
    """A TOML table. It refuses a key that it does not know, since that is usually a typo."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, hide_input_in_errors=True)

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, table: Any) -> Any:
        if not isinstance(table, dict):
            return table
        table = lower_keys(table)
        refuse_unknown_keys(table, cls.known_keys())
        return table

    @classmethod
    def known_keys(cls) -> list[str]:
        """Return the keys of this section, as a file spells them."""
        return [field.alias or name for name, field in cls.model_fields.items()]


Model = TypeVar("Model", bound=Section)


def read_toml(path: Path) -> dict[str, Any]:
    """Read a TOML file that a person wrote, within the limits of size and nesting."""
    text = read_text(path, SIZE_LIMIT).replace("\N{NO-BREAK SPACE}", " ")  # pasted from a page
    too_deep = DartwatchError(f"{path}: nested deeper than the limit of {NESTING_LIMIT} levels")
    # tomllib takes quadratic time over one long dotted key.
    if re.search(r"""(?:\.[ \t]*(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+){100}""", text):
        raise too_deep
    try:
        document = tomllib.loads(text)
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        raise DartwatchError(f"{path}: not valid TOML: {error}") from None
    if _nests_deeper(document, NESTING_LIMIT):
        raise too_deep
    return document


def _nests_deeper(value: Any, levels: int) -> bool:
    if not isinstance(value, dict | list):
        return False
    items = value.values() if isinstance(value, dict) else value
    return levels == 0 or any(_nests_deeper(item, levels - 1) for item in items)


def validate(model: type[Model], document: dict[str, Any], path: Path) -> Model:
    """Check a document from `path`. A message never repeats a value, which could be a secret."""
    try:
        return model.model_validate(document, context={"folder": path.absolute().parent})
    except ValidationError as error:
        first = error.errors()[0]
    where = "".join(f"[{p + 1}]" if isinstance(p, int) else f".{p}" for p in first["loc"])
    raise DartwatchError(one_line(": ".join(filter(None, [str(path), where[1:], _problem(first)]))))


def _problem(error: ErrorDetails) -> str:
    """Return one of pydantic's complaints, in the terms of a TOML file."""
    if error["type"].endswith("too_short") and error["ctx"]["min_length"] == 1:
        return "should not be empty"
    return {
        "missing": "this key is required",
        "model_type": "should be a [section]",
        "tuple_type": "should be a list",
    }.get(error["type"], error["msg"].removeprefix("Value error, ").removeprefix("Input "))
