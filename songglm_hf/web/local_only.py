"""Keeps web pages from other sites away from a server that is meant for this computer only.

A browser lets any page send requests to 127.0.0.1, and names that page in the Origin header. A site can also
point its own name at 127.0.0.1 (DNS rebinding), and the Host header then holds that name.
"""

import re
from collections.abc import Collection
from ipaddress import IPv6Address, ip_address

from fastapi.responses import JSONResponse
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

_HOST_AND_PORT = re.compile(r"(?:\[(?P<ipv6>[0-9a-f:.]+)\]|(?P<name>[^:\[\]]+))(?::\d*)?")


def is_loopback(name: str) -> bool:
    """Whether a host name or an IP address always means this computer. It is never looked up."""
    try:
        address = ip_address(name)
    except ValueError:
        return name == "localhost" or name.endswith(".localhost")
    if isinstance(address, IPv6Address) and address.ipv4_mapped:
        return address.ipv4_mapped.is_loopback
    return address.is_loopback


def _host_name(host: str) -> str:
    """The name in a Host header, without its port or a final dot. It is "" if the header is malformed."""
    found = _HOST_AND_PORT.fullmatch(host)
    return (found["ipv6"] or found["name"].removesuffix(".")) if found else ""


class LocalOnly:
    """Middleware that answers only under a loopback name or one of `allowed_hosts`, and only its own page."""

    def __init__(self, app: ASGIApp, allowed_hosts: Collection[str] = ()) -> None:
        self._app = app
        self._allowed_hosts = {_host_name(host.lower()) for host in allowed_hosts} - {""}

    def _why_refused(self, headers: Headers) -> str | None:
        host = headers.get("host", "").lower()
        name = _host_name(host)
        if not (is_loopback(name) or name in self._allowed_hosts):
            return (
                f"this server answers to localhost, not to {host!r:.80}: "
                "to reach it under another name, start it with --allow-host and that name"
            )
        origin = headers.get("origin")
        if origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}"):
            return f"this server takes requests from its own page, not from {origin!r:.80}"
        return None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        reason = self._why_refused(Headers(scope=scope)) if scope["type"] == "http" else None
        answer = JSONResponse({"detail": reason}, 403) if reason else self._app
        await answer(scope, receive, send)
