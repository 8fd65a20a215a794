"""Discord, Telegram, PagerDuty and the many other services that Apprise can reach."""

import logging
import re
from collections.abc import Sequence
from typing import Any

from dartwatch.alerts.channels import teams
from dartwatch.alerts.channels.base import Channel, DeliveryError, combined, shrinking
from dartwatch.alerts.message import Message
from dartwatch.assessment.settings import Status
from dartwatch.errors import DartwatchError, require_extra
from dartwatch.secrets import Secret, conceal
from dartwatch.transport.trust import bundle

_TYPES = {
    Status.GREEN: "success",
    Status.UNKNOWN: "info",
    Status.YELLOW: "warning",
    Status.RED: "failure",
}
# What Apprise calls the key by which a later event finds its incident, in one service or another.
_INCIDENT_KEYS = ("dedup", "external_id", "entity_id", "thirdparty")
_USABLE_SHARE = 0.95  # of a service's limit; it may add mentions, and count an emoji as two

Service = Any  # one of Apprise's plugins, set up from an address


class Apprise(Channel):
    """Delivers to whatever an Apprise address names. It may name several services."""

    url: Secret

    def check(self) -> None:
        """Make sure that Apprise is installed, and understands the address."""
        super().check()
        self._services()

    def addresses(self) -> list[str]:
        """Return the services, by their place in the address."""
        try:
            return list(self._services())
        except DartwatchError:  # sending will say why
            return super().addresses()

    def send(self, message: Message, only: Sequence[str] | None = None) -> None:
        """Notify each service once, in as many words as it takes."""
        services = {
            name: service
            for name, service in self._services().items()
            if only is None or name in only
        }
        failures = {}
        with bundle(self.ca_file) as authorities:
            for name, service in services.items():
                if service.verify_certificate:  # Apprise hands this to requests, as `verify`
                    service.verify_certificate = str(authorities)
                try:
                    if _keeps_incidents(service):
                        self._keep_incident(service, message)
                    else:
                        self._notify(service, message, _kind(message))
                except DeliveryError as error:
                    failures[name] = error
        if failures:
            raise combined(failures, list(services))

    def _services(self) -> dict[str, Service]:
        require_extra("apprise", "a receiver of type apprise")
        import apprise

        if not hasattr(apprise, "AppriseResult"):
            raise DartwatchError(
                f"Apprise {apprise.__version__} is too old; run: pip install --upgrade apprise"
            )
        notifier, urls = apprise.Apprise(), self.url.reveal()
        for url in re.split(r"[,\s]+(?=\w+://)", urls):
            conceal(url)
        if not notifier.add(urls):
            raise DartwatchError("Apprise does not understand the url")
        return {f"address {number}": service for number, service in enumerate(notifier, 1)}

    def _keep_incident(self, service: Service, message: Message) -> None:
        """Bad news opens the receiver's incident, and the all-clear closes it.

        Anything else is not sent: to such a service, a digest would be a new incident.
        """
        for key in _INCIDENT_KEYS:
            if hasattr(service, key) and not getattr(service, key):
                setattr(service, key, f"dartwatch-{message.route.name[:100]}")
        if message.is_test:
            self._test_incident(service, message)
        elif message.all_clear:
            self._close_incident(service, message)
        elif message.alarming:
            self._notify(service, message, _kind(message))

    def _test_incident(self, service: Service, message: Message) -> None:
        """Open an incident that cannot be the real one, and close it."""
        for key in (*_INCIDENT_KEYS, "alias"):  # by which Opsgenie and Jira merge alerts
            if getattr(service, key, None):
                setattr(service, key, f"{getattr(service, key)}-test")
        self._notify(service, message, "failure")
        try:
            self._close_incident(service, message)
        except DeliveryError as error:
            raise DeliveryError(f"the test incident is still open: {error}") from None

    def _close_incident(self, service: Service, message: Message) -> None:
        service.action = "map"  # by which "success" resolves
        self._notify(service, message, "success")

    def _notify(self, service: Service, message: Message, kind: str) -> None:
        import apprise

        for form in shrinking(message):
            title, body = _fitted(service, form)
            if "workflows" in (service.secure_protocol or ()) and not service.template:  # Teams
                service.gen_payload = lambda form=form, **_: teams.payload(form)
                service.overflow_mode = "upstream"  # the one card holds all of it
            with apprise.Apprise(service).notify(
                title=title,
                body=body,
                body_format="text",
                notify_type=kind,
                timeout=self.timeout.total_seconds(),
                log_level=logging.WARNING,
            ) as result:
                if result:
                    return
                said = " ".join(dict.fromkeys(entry.message for entry in result.logs()))
            # Apprise gives a server's status only in its log, and never says that a fault lasts.
            too_large = bool(re.search(r"error=413\b", said))
            if not too_large:
                break
        raise DeliveryError(f"Apprise could not deliver. {said}", permanent=too_large)


def _keeps_incidents(service: Service) -> bool:
    """Return whether a message is an event that opens or closes something there, and not a post."""
    return "map" in service.template_args.get("action", {}).get("values", ())


def _kind(message: Message) -> str:
    """Apprise's type for a message. Some services close on "success", and pass over "info"."""
    kind = _TYPES[message.story.status]
    if message.alarming and kind != "failure":
        return "warning"
    return "info" if kind == "success" and not message.all_clear else kind


def _fitted(service: Service, message: Message) -> tuple[str, str]:
    """Return a title and a body within the service's limits, which Apprise would exceed."""
    from apprise.conversion import convert_between

    if service.overflow_mode == "split":  # the address asks for all of it, in several posts
        return message.subject, message.text
    service.overflow_mode = "truncate"  # for whatever a service adds that cannot be foreseen

    def size(text: str) -> int:
        target = service.resolve_format("text")
        return len(convert_between("text", target, text))  # type: ignore[no-untyped-call]

    limit = int(service.body_maxlen * _USABLE_SHARE)
    if service.title_maxlen > 0 and not service.overflow_amalgamate_title:
        title = _clipped(message.subject, service.title_maxlen)
    else:  # the title would be a first line of the body, which mostly has that line already
        title = "" if message.text.startswith(message.subject) else message.subject
        title = _clipped(title, limit // 4)
        limit -= size(title)
    room = limit
    while size(body := message.text_within(room)) > limit:
        room = len(body) * limit // size(body)  # escapes have made it longer
    return title, body


def _clipped(text: str, limit: int) -> str:
    return text if len(text) <= limit else text[: limit - 1] + "…"
