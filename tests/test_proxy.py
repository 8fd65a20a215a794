"""The site behind a real nginx."""

import re
import socket
import subprocess
from contextlib import contextmanager, suppress
from html import unescape
from urllib.parse import urljoin

import pytest
import requests

from dartwatch.web.server import serving
from tests.support.needs import ROOT, program
from tests.support.web import eventually, free_port

(DOCUMENTED,) = re.findall(r"```nginx\n(.*?)```", (ROOT / "docs/deploy.md").read_text(), re.DOTALL)
BUFFERS = DOCUMENTED.splitlines()[0] + "\n"
SETUPS = {  # nginx's part, and whether `web.url` is set
    "as documented": (DOCUMENTED, False),
    "passed on": (BUFFERS + "location /dart { proxy_pass http://127.0.0.1:8080; }", True),
    "stripped": (BUFFERS + "location /dart { proxy_pass http://127.0.0.1:8080/; }", True),
    "relative": (BUFFERS + "location /dart/ { proxy_pass http://127.0.0.1:8080/; }", False),
}


@contextmanager
def nginx(folder, port, directives):
    kinds = "client_body", "proxy", "fastcgi", "uwsgi", "scgi"
    scratch = "".join(f"{kind}_temp_path {kind};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid nginx.pid; events {{}}\n"
        f"http {{ access_log off; {scratch} server {{ listen 127.0.0.1:{port}; {directives} }} }}"
    )

    def listening():
        with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
            return True

    command = [
        program("nginx", "/usr/sbin/nginx"),
        "-p",
        folder,
        "-c",
        "nginx.conf",
        "-e",
        "stderr",
    ]
    with subprocess.Popen(command) as server:
        try:
            eventually(lambda: listening() or server.poll() is not None)
            yield
        finally:
            server.terminate()


@pytest.mark.slow
@pytest.mark.parametrize("setup", SETUPS)
def test_every_link_stays_under_the_prefix_with_large_cookies(rig, setup):
    (directives, has_url), port = SETUPS[setup], free_port()
    home = f"http://127.0.0.1:{port}/dart"
    rig.start(web={"listen": f"127.0.0.1:{rig.port}"} | ({"url": home} if has_url else {}))
    rig.step(down=["46402"])
    browser = requests.Session()
    browser.headers["Cookie"] = "; ".join(f"login_{n}={'x' * 4000}" for n in range(12))
    with serving(rig.monitor), nginx(rig.folder, port, directives.replace("8080", str(rig.port))):
        targets = set()
        for path in ("", "/", "/sites/", "/site/hilo", "/site/hilo/", "/buoys?flip=46403", "/x/y"):
            page = browser.get(home + path)
            assert page.status_code == (404 if path == "/x/y" else 200), path
            assert page.url.startswith(home)
            links = re.findall(r'(?:href|src|action)="(?!https://|data:|#)([^"#]*)', page.text)
            assert links
            targets |= {urljoin(page.url, unescape(link)).partition("?")[0] for link in links}
        assert {f"{home}/page.js", f"{home}/buoy/46402"} <= targets
        for target in targets:
            assert target.startswith(home) and browser.get(target).ok, target


@pytest.mark.slow
@pytest.mark.parametrize("setup", ["as documented", "passed on", "stripped"])
@pytest.mark.parametrize("prefix", ["/buoys", "/site"])
def test_a_prefix_may_be_the_name_of_a_page(rig, setup, prefix):
    (directives, has_url), port = SETUPS[setup], free_port()
    home = f"http://127.0.0.1:{port}{prefix}"
    rig.start(web={"listen": f"127.0.0.1:{rig.port}"} | ({"url": home} if has_url else {}))
    directives = directives.replace("8080", str(rig.port)).replace("/dart", prefix)
    paths = "/", "/buoys", "/sites", "/site/hilo", "/site/hilo/", "/buoy/46402", "/site/nowhere"
    with serving(rig.monitor), nginx(rig.folder, port, directives):
        shown = [title(requests.get(home + path).text) for path in paths]
    assert shown == [title(rig.visit(path.rstrip("/") or "/").text) for path in paths]
    assert len(set(shown)) == 6
    assert rig.monitor.setup.page_url == (f"{home}/" if has_url else None)  # as messages link it


def title(page):
    return re.search("<title>(.*?)</title>", page, re.DOTALL)[1]


def test_a_prefix_that_is_no_plain_path_is_ignored(rig):
    rig.start()
    with serving(rig.monitor):
        for prefix in ("//example.org", '/"><b>', "/..", "https://example.org"):
            reply = requests.get(
                f"http://127.0.0.1:{rig.port}/sites/",
                headers={"X-Forwarded-Prefix": prefix},
                allow_redirects=False,
            )
            assert reply.headers["Location"] == "../sites"
