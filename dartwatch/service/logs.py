"""One stream of log lines on standard error, ours and our libraries', with no secret in it."""

import logging
import sys
from typing import Any

import structlog

from dartwatch.secrets import redact


def _redacted(logger: Any, method: str, event: Any) -> Any:
    """Return an event without secrets. Rendering comes later, as its escapes would hide them."""
    return {key: redact(value) if isinstance(value, str) else value for key, value in event.items()}


def configure_logging(as_json: bool = False) -> None:
    """Send all logging to standard error, as logfmt or as JSON lines."""
    shared: list[Any] = [
        structlog.stdlib.add_log_level,
        structlog.processors.TimeStamper(fmt="%Y-%m-%dT%H:%M:%SZ", utc=True),
        structlog.processors.format_exc_info,  # plain text: other forms print local variables
    ]
    order = ["timestamp", "level", "event"]
    renderer: Any = (
        structlog.processors.JSONRenderer()
        if as_json
        else structlog.processors.LogfmtRenderer(key_order=order)
    )
    wrapper = structlog.stdlib.ProcessorFormatter
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(
        wrapper(
            processors=[wrapper.remove_processors_meta, _redacted, renderer],
            foreign_pre_chain=shared,
        )
    )
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.captureWarnings(True)
    logging.getLogger("dartwatch").setLevel(logging.INFO)
    for chatty in ("apscheduler", "waitress.queue"):
        logging.getLogger(chatty).setLevel(logging.ERROR)
    structlog.configure(
        processors=[structlog.stdlib.filter_by_level, *shared, wrapper.wrap_for_formatter],
        logger_factory=structlog.stdlib.LoggerFactory(),
    )
