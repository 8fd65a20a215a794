"""The database holds working types as JSON, so their fields are part of its format.

`tests/stored/fields-N.txt` lists what format N writes, as `fields_of` gives it. Lines are added to
the newest list, and none is ever changed. A field that is marked `?` could be missing.
"""

from dataclasses import MISSING, dataclass, fields, is_dataclass, make_dataclass
from datetime import datetime
from enum import Enum
from types import UnionType
from typing import Union, get_args, get_origin, get_type_hints

import pytest

from dartwatch.alerts.notices import Notice
from dartwatch.alerts.state import ReceiverState
from dartwatch.alerts.timers import Timers
from dartwatch.observation.evidence import LastSeen, PollEvidence
from dartwatch.store.migrations import FORMAT
from dartwatch.store.receivers import AddressBook
from tests.support.needs import ROOT

STORED = {
    "notice": Notice,
    "receiver": ReceiverState,
    "addresses": AddressBook,
    "timers": Timers,
    "evidence": PollEvidence,
    "last-seen": LastSeen,
}
REWRITTEN_IN = {"notice": 4, "belief": 4, "doubts": 4}  # by a migration, which has its own tests


def fields_of(kind, path):
    """A line for each field within a type, and for each kind of value that it can hold."""
    if is_dataclass(kind):
        hints = get_type_hints(kind)
        for field in fields(kind):
            required = field.default is MISSING and field.default_factory is MISSING
            yield f"{path}.{field.name}{'' if required else ' ?'}"
            yield from fields_of(hints[field.name], f"{path}.{field.name}")
    elif arguments := get_args(kind):
        is_union = get_origin(kind) in (Union, UnionType)
        for n, argument in enumerate(arguments):
            inner = path if is_union else f"{path}[]"
            if is_union and n and is_dataclass(argument):  # older rows hold the first kind
                inner += f"|{n}"
            if argument is not ...:
                yield from fields_of(argument, inner)
    elif issubclass(kind, Enum):
        yield from (f"{path} = {member.value}" for member in kind)
    else:
        yield f"{path} = {kind.__name__}"


def lines_of(types):
    return {line for name, kind in types.items() for line in fields_of(kind, name)}


def frozen_list(version):
    return (ROOT / f"tests/stored/fields-{version}.txt").read_text("utf-8").splitlines()


def breaks(frozen, types):
    """What keeps rows with the `frozen` fields from being read whole into these types."""
    now = lines_of(types)
    was = {line.removesuffix(" ?") for line in frozen}
    lost = {line for line in frozen if line not in now and f"{line} ?" not in now}
    required = {line for line in now if " " not in line}
    unfilled = {
        path for path in required - was if path.rpartition(".")[0].strip("[]") in {*was, *types}
    }
    return sorted(lost | unfilled)


@pytest.mark.parametrize("version", range(2, FORMAT + 1))
def test_every_stored_field_is_still_read_and_every_new_one_has_a_default(version):
    frozen = frozen_list(version)
    kept = [line for line in frozen if REWRITTEN_IN.get(line.partition(".")[0], 0) <= version]
    kinds = {line.partition(".")[0] for line in kept}
    assert len(kept) > 100 and not breaks(kept, {name: STORED[name] for name in kinds})


def test_no_stored_type_gains_a_field_unnoticed():
    gained = sorted(lines_of(STORED).difference(frozen_list(FORMAT)))
    assert not gained, "if these should be stored, add them to the list:\n" + "\n".join(gained)


@pytest.mark.parametrize(
    ("changed", "broken"),
    [
        ([("name", str), ("seen", datetime | None, None)], []),
        ([("name", str), ("seen", datetime)], ["row.items[].seen"]),
        ([("name", int)], ["row.items[].name = str"]),
        ([("title", str, "")], ["row.items[].name", "row.items[].name = str"]),
    ],
)
def test_a_field_may_be_added_with_a_default_and_changed_in_no_other_way(changed, broken):
    def row_of(item_fields):
        @dataclass
        class Row:
            items: tuple[make_dataclass("Item", item_fields), ...]

        return Row

    frozen = list(fields_of(row_of([("name", str)]), "row"))
    assert breaks(frozen, {"row": row_of(changed)}) == broken
