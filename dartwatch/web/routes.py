"""The site's addresses. All are read-only."""

import json
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any
from urllib.parse import quote

from flask import Flask, Response, abort, redirect, request
from flask.typing import ResponseReturnValue
from prometheus_client import CollectorRegistry, generate_latest
from werkzeug.exceptions import HTTPException, NotFound

from dartwatch.errors import DartwatchError
from dartwatch.report.links import Links, WhatIf
from dartwatch.report.outage.document import feeds_document, report_document
from dartwatch.report.phrases import sentence
from dartwatch.report.templating import SHIPPED, render
from dartwatch.service.monitor import Monitor
from dartwatch.web.drawing import BusyError, Drawn
from dartwatch.web.metrics import Metrics
from dartwatch.web.pages import OVERVIEWS, SUBJECT_PAGES, coverage, outlook, quake
from dartwatch.web.pages.history import history_page
from dartwatch.web.pages.ocean import OCEANS, ocean_page
from dartwatch.web.site import NotReadyError, StatusSite
from dartwatch.web.visit import Page, Visit

_POLICY = (
    "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'unsafe-inline'; "
    "img-src data:; form-action 'self'; base-uri 'none'"
)
_LONGEST_VALUE = 100  # characters, in a page's own question
_QUESTIONS = {
    "sites": ["q"],
    "history": ["days"],
    "quake": quake.FIELDS,
    "outlook": outlook.FIELDS,
    "coverage": [*coverage.FIELDS, "map"],
}
_SUBJECTS = SUBJECT_PAGES | {"site": outlook.coast_page_with_outlook}
_SERVED_ONLY: dict[str, Callable[[Visit], Page]] = {
    "history": history_page,
    "quake": quake.quake_page,
    "outlook": outlook.outlook_page,
    "coverage": coverage.coverage_page,
    "service": lambda _: Page(template="page-service.html", title="Service", terms={}),
}


def create_app(monitor: Monitor) -> Flask:
    """Return the site: its pages, its addresses for programs, and its errors."""
    app, site = Flask(__name__, static_folder=None), StatusSite(monitor)
    _add_pages(app, site)
    _add_for_programs(app, site, monitor)
    _add_errors(app)

    @app.after_request
    def guard(response: Response) -> Response:
        response.headers["Content-Security-Policy"] = _POLICY
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Cache-Control"] = "no-cache"
        return response

    return app


def _add_pages(app: Flask, site: StatusSite) -> None:
    def show(path: str, gather: Callable[[Visit], Page]) -> ResponseReturnValue:
        what_if, real, query = _what_if(site), site.report, _query(_QUESTIONS.get(path, ()))
        flips = real.network.find_buoys(request.args.getlist("flip"))
        for buoy in flips:
            what_if = what_if.flipped(real.buoys[buoy])
        links = Links(real.network, _root(), path, query, what_if)
        if flips:
            return redirect(links.here(what_if))
        return _send(site.page(links, gather), "text/html")

    @app.before_request
    def drop_last_slash() -> ResponseReturnValue | None:
        path, query = quote(request.path.strip("/")), request.query_string.decode("latin-1")
        if path and request.path.endswith("/"):
            return redirect(_root() + path + (f"?{query}" if query else ""))
        return None

    for path, gather in (OVERVIEWS | _SERVED_ONLY).items():
        app.add_url_rule(f"/{path}", f"/{path}", partial(show, path, gather))

    @app.get("/<any(site, zone, buoy, country):kind>/<path:name>")
    def subject(kind: str, name: str) -> ResponseReturnValue:
        links = Links(site.report.network)
        chosen = _look_up(links, kind, name)
        return show(links.pages.paths[kind][chosen], partial(_SUBJECTS[kind], chosen))

    @app.get("/ocean/<name>")
    def ocean(name: str) -> ResponseReturnValue:
        chosen = next((ocean for ocean in OCEANS if ocean.id == name), None) or abort(404)
        return show(chosen.path, partial(ocean_page, ocean=chosen))

    @app.get("/page.js")
    def script() -> Response:
        return _send(Drawn((SHIPPED / "page.js").read_text("utf-8")), "text/javascript")


def _add_for_programs(app: Flask, site: StatusSite, monitor: Monitor) -> None:
    registry = CollectorRegistry()
    registry.register(Metrics(monitor))

    @app.get("/status.json")
    def status() -> Response:
        drawn = site.document("json", _what_if(site), lambda r: json.dumps(report_document(r)))
        return _send(drawn, "application/json")

    @app.get("/coverage.<any(json, geojson, csv):form>")
    def coverage_file(form: str) -> Response:
        query = _query(coverage.FIELDS)
        write = partial(coverage.coverage_file, form, query)
        drawn = site.document((request.path, *query.items()), _what_if(site), write)
        return _send(drawn, coverage.FILES[form])

    @app.get("/healthz")
    def health() -> tuple[dict[str, Any], int]:
        problems, report = monitor.problems(), monitor.report
        feeds = feeds_document(report.observation)["feeds"] if report else []
        return {"ok": not problems, "problems": problems, "feeds": feeds}, 503 if problems else 200

    @app.get("/metrics")
    def metrics() -> Response:
        kind = "text/plain; version=0.0.4; charset=utf-8"
        return Response(generate_latest(registry), content_type=kind)


def _add_errors(app: Flask) -> None:
    @app.errorhandler(DartwatchError)
    def bad_question(error: DartwatchError) -> Response:
        return _error(400, "That question has no answer", str(error))

    @app.errorhandler(NotReadyError)
    def not_ready(_: NotReadyError) -> Response:
        return _error(503, "Starting", "the first poll is under way")

    @app.errorhandler(BusyError)
    def busy(_: BusyError) -> Response:
        return _error(503, "Busy", "too many visitors are waiting for a page")

    @app.errorhandler(HTTPException)
    def other(error: HTTPException) -> Response:
        response = _error(error.code or 500, error.name, error.description or "")
        response.headers.extend((k, v) for k, v in error.get_headers() if k == "Allow")
        return response


def _root() -> str:
    """Return the front page's address: the prefix that the server has, or else a relative one."""
    if request.script_root:
        return f"{quote(request.script_root)}/"
    return "../" * (request.path.count("/") - 1) or "./"


def _query(names: Sequence[str]) -> dict[str, str]:
    return {name: request.args[name][:_LONGEST_VALUE] for name in names if name in request.args}


def _what_if(site: StatusSite) -> WhatIf:
    return site.what_if(request.args.getlist("down"), request.args.getlist("up"))


def _look_up(links: Links, kind: str, name: str) -> str:
    """Return the ID for a name in an address, in any spelling that the command line takes."""
    table = links.network.table
    finders = {"site": table.find_sites, "zone": table.find_zones, "country": table.find_countries}
    try:
        ids = finders.get(kind, links.network.find_buoys)([name])
    except DartwatchError as error:
        raise NotFound(str(error)) from None
    if len(ids) != 1 or ids[0] not in links.pages.paths[kind]:
        raise NotFound(f"this service does not watch {name[:_LONGEST_VALUE]!r}")
    return ids[0]


def _send(drawn: Drawn, kind: str) -> Response:
    zipped = request.accept_encodings["gzip"] > 0
    response = Response(drawn.gzipped if zipped else drawn.body, 400 if drawn.refused else 200)
    response.mimetype, response.vary = kind, "Accept-Encoding"
    if zipped:
        response.content_encoding = "gzip"
    return response


def _error(code: int, title: str, explanation: str) -> Response:
    """Return a page for a person, or a line for a program. A 503 reloads itself."""
    headers = {"Refresh": "3", "Retry-After": "3"} if code == 503 else {}
    if request.path.startswith(("/status.", "/coverage.")):
        return Response(f"{explanation}\n", code, headers, "text/plain")
    html = render("page-error.html", title=title, explanation=sentence(explanation), root=_root())
    return Response(html, code, headers, "text/html")
