"""What every channel has in common: a few methods, one error, and a message's smaller forms."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from datetime import timedelta

from dartwatch.alerts.message import Message
from dartwatch.reading.text import one_line
from dartwatch.reading.toml import Interval, LocalPath, Section
from dartwatch.secrets import redact, secrets_in
from dartwatch.transport.trust import tls_context


class DeliveryError(Exception):
    """A message did not reach everyone. Unless that is `permanent`, it will be sent again.

    After a partial delivery, `remaining` holds the addresses to retry. `too_large` says that a
    smaller form may pass; a channel tries those itself before it gives up.
    """

    def __init__(
        self,
        cause: str,
        *,
        permanent: bool = False,
        too_large: bool = False,
        retry_after_s: float = 0,
        remaining: Sequence[str] | None = None,
    ) -> None:
        super().__init__(one_line(redact(cause))[:300])
        self.permanent, self.too_large = permanent, too_large
        self.retry_after_s, self.remaining = retry_after_s, remaining


class Channel(Section):
    """A way of delivering messages, with the keys that it takes in a `[[receivers]]` entry."""

    type: str
    timeout: Interval = timedelta(seconds=30)
    ca_file: LocalPath | None = None

    def check(self) -> None:
        """Raise `DartwatchError` if a secret, a file or a dependency is missing. Sends nothing."""
        if self.ca_file:
            tls_context(self.ca_file)
        for secret in secrets_in(self):
            secret.reveal()

    def hints(self) -> list[str]:
        """Return what is allowed in its keys, but probably not meant."""
        return []

    def addresses(self) -> list[str]:
        """Return the names of the destinations that can fail one by one. Most channels have one."""
        return [""]

    @abstractmethod
    def send(self, message: Message, only: Sequence[str] | None = None) -> None:
        """Deliver, or raise `DeliveryError`. `only` is what an earlier attempt left `remaining`."""


def shrinking(message: Message) -> Iterator[Message]:
    """Yield the message, and then each of its smaller forms."""
    form: Message | None = message
    while form is not None:
        yield form
        form = form.smaller()


def combined(failures: Mapping[str, DeliveryError], addresses: Sequence[str]) -> DeliveryError:
    """Return one error for a message to several addresses, so that none of them gets it twice."""
    causes = {str(failure) for failure in failures.values()}
    reached_none = len(failures) == len(addresses)
    if reached_none and len(causes) == 1:
        cause = causes.pop()
    else:
        cause = "; ".join(f"{address}: {failure}" for address, failure in failures.items())
    return DeliveryError(
        cause,
        permanent=all(failure.permanent for failure in failures.values()),
        retry_after_s=max(failure.retry_after_s for failure in failures.values()),
        remaining=None if reached_none else list(failures),
    )
