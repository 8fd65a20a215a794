"""The request that tells a dead-man switch that the service is still polling."""

import re
from contextlib import closing
from typing import Annotated, Literal

from dartwatch.errors import DartwatchError
from dartwatch.reading.text import MB, one_line
from dartwatch.reading.toml import LocalPath, Lower, Section
from dartwatch.secrets import Secret, redact, redact_reply
from dartwatch.transport import HttpClient, TransportError
from dartwatch.transport.trust import tls_context

SECONDS = 10


class Heartbeat(Section):
    """`[alerts.heartbeat]`. The method is POST with a `token`, and GET without one."""

    url: Secret
    token: Secret | None = None
    method: Annotated[Literal["get", "post"], Lower] | None = None
    ca_file: LocalPath | None = None

    def check(self) -> None:
        """Raise `DartwatchError` if a secret or the certificates cannot be read. Sends nothing."""
        self.url.reveal_address()
        self._headers()
        if self.ca_file:
            tls_context(self.ca_file)

    def send(self) -> str:
        """Make the request. Return why it failed, or an empty string."""
        method = self.method or ("post" if self.token else "get")
        try:
            url, headers = self.url.reveal_address(), self._headers()
            with closing(HttpClient(self.ca_file)) as client:
                reply = client.request(method, url, seconds=SECONDS, limit=MB, headers=headers)
        except (TransportError, DartwatchError) as error:
            return redact(str(error))
        if reply.status < 300:
            return ""
        said = redact_reply(reply.body.decode(errors="replace"), url)
        return one_line(f"HTTP {reply.status} {said}")[:200]

    def _headers(self) -> dict[str, str]:
        if self.token is None:
            return {}
        token = self.token.reveal()
        if not re.fullmatch(r"[!-~]+", token):
            raise DartwatchError("the token should be one word of ASCII, without Bearer before it")
        return {"Authorization": f"Bearer {token}"}
