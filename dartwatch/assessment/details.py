"""Results whose costly details are worked out only when someone asks for them."""

from functools import cached_property
from typing import Any, Generic, TypeVar

Context = TypeVar("Context")


class WithDetails(Generic[Context]):
    """A base for a frozen dataclass whose last field is `context: InitVar[Context]`.

    Its cached properties read `_context`. That is no field, so it is not compared or printed.
    """

    _context: Context

    def __post_init__(self, context: Context) -> None:
        object.__setattr__(self, "_context", context)

    def __getstate__(self) -> dict[str, Any]:
        """Return every detail in place of the context, which holds the whole table."""
        details = (n for n, value in vars(type(self)).items() if isinstance(value, cached_property))
        state = {name: getattr(self, name) for name in details} | vars(self)
        return {name: value for name, value in state.items() if name != "_context"}
