"""Access tokens for a mail server, by OAuth 2's client credentials grant (RFC 6749, 4.4)."""

import json
from typing import Annotated, Self
from urllib.parse import urlencode, urlsplit

from pydantic import Field, model_validator

from dartwatch.alerts.channels.base import Channel, DeliveryError
from dartwatch.alerts.channels.posting import post
from dartwatch.reading.locations import is_loopback
from dartwatch.reading.toml import Address, Line, Section
from dartwatch.secrets import Secret, conceal

_MICROSOFT_TOKEN_URL = "https://login.microsoftonline.com/{tenant}/oauth2/v2.0/token"
_MICROSOFT_SCOPE = "https://outlook.office365.com/.default"


class OAuth(Section):
    """An email receiver's `oauth` table: an application that may send as the mailbox."""

    tenant: Annotated[str, Field(pattern=r"^[A-Za-z0-9.-]+$")] | None = None
    token_url: Address | None = None
    client_id: Line
    client_secret: Secret
    scope: Line = _MICROSOFT_SCOPE

    @model_validator(mode="after")
    def _endpoint_is_safe(self) -> Self:
        if not self.tenant and not self.token_url:
            raise ValueError("needs a tenant (for Microsoft 365) or a token_url")
        endpoint = urlsplit(self.endpoint)
        if endpoint.scheme != "https" and not is_loopback(endpoint.hostname):
            raise ValueError("the client_secret would cross the network in clear; use https://")
        return self

    @property
    def endpoint(self) -> str:
        """Where tokens come from."""
        return self.token_url or _MICROSOFT_TOKEN_URL.format(tenant=self.tenant)

    def fetch_token(self, channel: Channel) -> str:
        """Return a new access token. Mails are rare and tokens short-lived, so none is kept."""
        secret = self.client_secret.reveal()
        conceal(urlencode({"client_secret": secret}))
        form = {
            "grant_type": "client_credentials",
            "client_id": self.client_id,
            "client_secret": secret,
            "scope": self.scope,
        }
        headers = {"Content-Type": "application/x-www-form-urlencoded"}
        try:
            reply = post(channel, self.endpoint, urlencode(form).encode(), headers)
        except DeliveryError as error:
            raise DeliveryError(f"no OAuth token: {error}") from None
        try:
            answer = dict(json.loads(reply.body))
        except (ValueError, TypeError, RecursionError):
            answer = {}
        token = answer.get("access_token")
        if reply.status == 200 and token and isinstance(token, str):
            return token
        said = answer.get("error_description") or answer.get("error") or "with no access_token"
        raise DeliveryError(
            f"no OAuth token: HTTP {reply.status} {said}",
            permanent=reply.status != 200 and not reply.transient,
            retry_after_s=reply.retry_after_s,
        )
