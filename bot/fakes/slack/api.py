"""Receives Web API calls: checks the token and scopes, applies injected faults, then runs the method."""

import json
import secrets
import time
from dataclasses import dataclass, field
from urllib.parse import parse_qsl, urlsplit

from bot.fakes.loopback import Exchange
from bot.fakes.slack.directory import Json
from bot.fakes.slack.faults import Fault, Faults
from bot.fakes.slack.methods import METHODS, receive_upload, respond
from bot.fakes.slack.refusal import Refusal
from bot.fakes.slack.sockets import Sockets
from bot.fakes.slack.workspace import Workspace

_JSON_IN_FORMS = ("attachments", "blocks", "files", "metadata", "view")
_ROUTES = {"respond": "response_url", "upload": "upload_url"}


@dataclass(frozen=True, slots=True)
class Call:
    method: str
    outcome: str
    """"ok", Slack's error, "http_503" and the like, "dropped" or "down"."""
    arrived: float
    """By `time.time()`."""
    arguments: Json = field(repr=False)


class Api:
    def __init__(self, space: Workspace, sockets: Sockets, faults: Faults) -> None:
        # Fresh tokens keep other programs on this machine, and pages in its browser, out of the workspace.
        self.bot_token = f"xoxb-sandbox-{secrets.token_hex(8)}"
        self.app_token = f"xapp-sandbox-{secrets.token_hex(8)}"
        self.calls: list[Call] = []
        self._space = space
        self._sockets = sockets
        self._faults = faults

    def answer(self, exchange: Exchange) -> None:
        route, _, name = urlsplit(exchange.path).path.lstrip("/").partition("/")
        if route == "link":
            self._connect(exchange)
        elif route == "api" or route in _ROUTES:
            self._call(exchange, _ROUTES.get(route, name), name)
        else:
            exchange.send(404, b"Not found")

    def _connect(self, exchange: Exchange) -> None:
        try:
            if not self._sockets.is_down:
                self._sockets.serve(exchange)
        except Refusal as refusal:
            self._space.object_to("socket", refusal)
            exchange.send(401, refusal.error.encode())

    def _call(self, exchange: Exchange, method: str, name: str) -> None:
        arrived = time.time()
        given: Json = {}
        fault = None
        time.sleep(self._faults.delays.get(method, 0))
        with self._space.changing():
            try:
                given = {} if method == "upload_url" else _arguments(exchange)
                fault = self._faults.take(method, given)
                if fault and fault.outcome != "dropped":
                    reply = {"ok": False, "error": fault.outcome}
                else:
                    reply = {"ok": True, **self._carry_out(exchange, method, name, given)}
            except Refusal as refusal:
                reply = self._refuse(method, refusal)
            except (KeyError, TypeError, ValueError, ArithmeticError) as error:
                reply = self._refuse(method, Refusal("invalid_arguments", f"missing or malformed: {error!r}"))
            outcome = fault.outcome if fault else str(reply.get("error", "ok"))
            self.calls.append(Call(method, outcome, arrived, given))
        if outcome not in ("dropped", "down"):
            self._send(exchange, method, reply, fault)

    def _carry_out(self, exchange: Exchange, method: str, name: str, given: Json) -> Json:
        if method == "response_url":
            respond(self._space, name, given)
            return {}
        if method == "upload_url":
            receive_upload(self._space, name, exchange.body)
            return {}
        token = given.pop("token", "") or exchange.headers.get("Authorization", "").removeprefix("Bearer ")
        if token not in (self.bot_token, self.app_token):
            raise Refusal("invalid_auth" if token else "not_authed")
        if (token == self.app_token) != (method == "apps.connections.open"):
            raise Refusal("not_allowed_token_type")
        if method == "apps.connections.open":
            return {"url": self._sockets.new_url()}
        if method not in METHODS:
            raise Refusal("unknown_method", "the sandbox does not have this method")
        act, scope = METHODS[method]
        if scope:
            self._space.directory.require(scope)
        return act(self._space, given)

    def _refuse(self, method: str, refusal: Refusal) -> Json:
        self._space.object_to(method, refusal)
        reply: Json = {"ok": False, "error": refusal.error}
        if refusal.error == "missing_scope":
            return reply | {"needed": refusal.detail, "provided": ",".join(self._space.directory.scopes)}
        return reply | ({"response_metadata": {"messages": [refusal.detail]}} if refusal.detail else {})

    def _send(self, exchange: Exchange, method: str, reply: Json, fault: Fault | None) -> None:
        if fault and fault.status == 429:
            exchange.send_json(429, reply, {"Retry-After": str(fault.retry_after)})
        elif fault and fault.status != 200:
            exchange.send(fault.status, b"<html><body>Server error</body></html>", "text/html")
        elif method in _ROUTES.values():
            exchange.send_json(200 if reply["ok"] else 400, reply)
        else:
            exchange.send_json(200, reply, {"x-oauth-scopes": ",".join(self._space.directory.scopes)})


def _arguments(exchange: Exchange) -> Json:
    given: Json = dict(parse_qsl(urlsplit(exchange.path).query))
    if exchange.body and exchange.headers.get_content_type() == "application/json":
        given |= json.loads(exchange.body)
    else:
        given |= parse_qsl(exchange.body.decode())
    return {
        key: json.loads(value) if key in _JSON_IN_FORMS and isinstance(value, str) else value
        for key, value in given.items()
        if value is not None
    }
