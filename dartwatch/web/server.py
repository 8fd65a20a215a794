"""Running the site inside the service."""

import re
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import unquote, urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

import structlog
from flask import Flask
from waitress.server import create_server

from dartwatch.errors import DartwatchError
from dartwatch.service.monitor import Monitor
from dartwatch.web.drawing import MOST_WAITING
from dartwatch.web.routes import create_app

_SPARE_THREADS = 8  # for /healthz and /metrics, while pages wait
_PREFIX = re.compile(r"(/[\w~-][\w.~-]{0,60}){1,5}/?", re.ASCII)

log = structlog.get_logger()


@contextmanager
def serving(monitor: Monitor) -> Iterator[None]:
    """Serve the site during the block. Waitress buffers slow visitors, so they hold no thread."""
    listen = monitor.setup.listen
    if not listen:
        yield
        return
    try:
        server: Any = create_server(
            _under_prefix(create_app(monitor), monitor),
            listen=listen,
            threads=MOST_WAITING + _SPARE_THREADS,
            connection_limit=500,
            channel_timeout=30,
            max_request_body_size=1024,
            max_request_header_size=128 << 10,  # a login proxy's cookies can be large
            asyncore_use_poll=True,
        )
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise DartwatchError(f"web.listen: cannot listen on {listen}: {cause}") from None
    threading.Thread(target=server.run, name="web", daemon=True).start()
    log.info("serving", address=f"http://{listen}/")
    try:
        yield
    finally:
        server.task_dispatcher.shutdown(timeout=1)


def _under_prefix(app: Flask, monitor: Monitor) -> WSGIApplication:
    """Put the site under the path that a proxy names, or else under that of `web.url`.

    The proxy may pass that path on, or strip it.
    """
    routes = app.url_map.bind("")

    def is_page(path: str) -> bool:
        return bool(path) and routes.test(path.rstrip("/") or "/", "GET")

    def answer(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path, prefix = environ["PATH_INFO"], environ.get("HTTP_X_FORWARDED_PREFIX", "")
        if not _PREFIX.fullmatch(prefix):
            prefix = unquote(urlsplit(monitor.setup.page_url or "").path, "latin-1")
        environ["SCRIPT_NAME"] = prefix = prefix.rstrip("/")
        rest = path.removeprefix(prefix)
        # Under the prefix /site, /site/hilo has been stripped already, and /site/sites has not.
        stripped = is_page(path) and not is_page(rest)
        if f"{path}/".startswith(f"{prefix}/") and not stripped:
            environ["PATH_INFO"] = rest or "/"
        return app(environ, start_response)

    return answer
