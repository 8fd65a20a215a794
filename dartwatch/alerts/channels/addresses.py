"""Email addresses, as people type them in a config. None is ever dropped in silence."""

import email.policy
import re
from email.errors import HeaderParseError, ObsoleteHeaderDefect
from email.headerregistry import Address
from typing import Annotated, Any

from pydantic import PlainValidator

from dartwatch.reading.text import one_line

LENGTH_LIMIT = 10_000  # characters in one entry; the standard library's parser is quadratic
_HINT = (
    "should be email addresses with commas between them; "
    'put a name that holds a comma in double quotes: "Buoys, Duty desk" <duty@example.org>'
)


def parse_addresses(value: Any) -> tuple[Address, ...]:
    """Return the distinct addresses in a string or a list. Any string may hold several."""
    addresses: dict[str, Address] = {}
    for entry in value if isinstance(value, list | tuple) else [value]:
        for address in _parse_entry(entry):
            addresses.setdefault(address.addr_spec, address)
    if not addresses:
        raise ValueError("should name an email address")
    return tuple(addresses.values())


def _parse_one(value: Any) -> Address:
    first, *others = parse_addresses(value)
    if others:
        raise ValueError("should be one email address")
    return first


def _parse_entry(entry: Any) -> tuple[Address, ...]:
    if not isinstance(entry, str):
        raise ValueError(_HINT)
    if len(entry) > LENGTH_LIMIT:
        raise ValueError(f"is over the limit of {LENGTH_LIMIT:,} characters; use a list")
    # Outlook parts addresses with semicolons.
    text = re.sub(r'("(?:[^"\\]|\\.)*")|;', lambda match: match[1] or ",", one_line(entry))
    try:
        header = email.policy.default.header_factory("to", text)
    except (HeaderParseError, ValueError, LookupError, AttributeError, TypeError, RecursionError):
        raise ValueError(_HINT) from None  # on broken input, the parser raises all of these
    # Obsolete forms, such as a full stop in a name or a last comma, are still unambiguous.
    if not all(isinstance(defect, ObsoleteHeaderDefect) for defect in header.defects):
        raise ValueError(_HINT)
    addresses: tuple[Address, ...] = header.addresses
    for address in addresses:
        if not address.username or not address.domain or not address.addr_spec.isascii():
            raise ValueError("should be email addresses, each in ASCII and with an @")
    return addresses


Sender = Annotated[Address, PlainValidator(_parse_one)]
Recipients = Annotated[tuple[Address, ...], PlainValidator(parse_addresses)]
