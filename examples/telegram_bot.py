#!/usr/bin/env python3
"""Tells a Telegram chat about each new donation to the projects that it follows.

It subscribes to `invest.created`, and checks each event's signature. The subscription outlives the bot, so donations that
come while it is stopped are told when it is back. docs/following.md says how to run it.
"""
from __future__ import annotations

import argparse
import json
import os
import signal
import sys
import threading
from collections import deque
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from urllib.parse import quote

import requests
from standardwebhooks import Webhook, WebhookVerificationError

TIMEOUT_SECONDS = 8
# How often to ask whether an outdated subscription has sent all its events. It stays within the default allowance.
DRAIN_POLL_SECONDS = 10
MAX_BODY_BYTES = 1 << 20
# An event can come twice, so the latest donations are remembered.
REMEMBERED_EVENTS = 1000


class Bot:
    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.account = tuple(os.environ["GOTEO_ACCOUNT"].split(":", 1))
        self.send_url = f"{options.telegram}/bot{os.environ['TELEGRAM_TOKEN']}/sendMessage"
        saved = json.loads(options.state.read_text()) if options.state.exists() else {}
        # By subscription. The API shows a secret only once.
        self.secrets: dict[str, str] = saved.get("secrets", {})
        self.told: deque[int] = deque(saved.get("told", []), maxlen=REMEMBERED_EVENTS)
        self.saving = threading.Lock()
        self.is_subscribing = False
        self.names = {project.lower(): self.api("GET", f"/projects/{quote(project)}")["name"] for project in options.projects}

    def api(self, method: str, path: str, body: dict | None = None) -> dict:
        answer = requests.request(method, self.options.api + path, json=body, auth=self.account, timeout=TIMEOUT_SECONDS)
        if not answer.ok:
            sys.exit(f"{method} {path}: {answer.text}")
        return answer.json()

    def save(self) -> None:
        partial = self.options.state.with_suffix(".partial")
        with self.saving:
            partial.touch(mode=0o600)
            partial.write_text(json.dumps({"secrets": self.secrets, "told": list(self.told)}))
            partial.replace(self.options.state)

    def subscriptions(self) -> list[dict]:
        return [one for one in self.api("GET", "/subscriptions/")["items"] if one["url"] == self.options.callback]

    def end(self, subscription: dict) -> None:
        self.api("DELETE", f"/subscriptions/{subscription['id']}")
        self.secrets.pop(subscription["id"], None)
        self.save()

    def subscribe(self) -> list[dict]:
        """Goes on with its subscription, or makes one. Gives those for other projects, which still have events to send."""
        known = []
        for subscription in self.subscriptions():
            if subscription["id"] not in self.secrets:
                print(f"Ending a subscription whose secret is not in {self.options.state}", file=sys.stderr)
                self.end(subscription)
                continue
            if subscription["status"] == "paused":
                self.api("POST", f"/subscriptions/{subscription['id']}/resume")
            known.append(subscription)
        outdated = [one for one in known if sorted(one["filters"].get("project", [])) != sorted(self.options.projects)]
        if len(outdated) == len(known):
            self.is_subscribing = True
            made = self.api("POST", "/subscriptions/", {"url": self.options.callback, "event": "invest.created", "project": self.options.projects})
            self.secrets[made["id"]] = made["secret"]
            self.is_subscribing = False
            self.save()
        return outdated

    def verified(self, body: bytes, headers: dict[str, str]) -> dict:
        for secret in list(self.secrets.values()):
            with suppress(WebhookVerificationError):
                return Webhook(secret).verify(body, headers)
        raise WebhookVerificationError("no secret fits")

    def receive(self, body: bytes, headers: dict[str, str]) -> tuple[int, str]:
        """The status and text to answer with. After anything but 200, the API sends the event again."""
        # The first challenge comes before its secret is known.
        if self.is_subscribing and isinstance(challenge := json.loads(body).get("challenge"), str):
            return 200, challenge
        event = self.verified(body, headers)
        if event["type"] == "subscription.challenge":
            return 200, event["challenge"]
        donation = event["data"]
        if donation["id"] not in self.told:
            name = self.names.get(donation["project"].lower(), donation["project"])
            # Without a parse_mode, Telegram shows the name as it is.
            message = {"chat_id": self.options.chat, "text": f"{name} has a new donation of {donation['amount']:,.0f} €"}
            answer = requests.post(self.send_url, json=message, timeout=TIMEOUT_SECONDS).json()
            if not answer["ok"]:
                refusal = f"Telegram refused the message: {answer.get('description')}"
                print(refusal, file=sys.stderr, flush=True)
                return 502, refusal
            self.told.append(donation["id"])
            self.save()
        return 200, ""


def handler_for(bot: Bot) -> type[BaseHTTPRequestHandler]:
    class Handler(BaseHTTPRequestHandler):
        timeout = TIMEOUT_SECONDS

        def do_POST(self) -> None:
            try:
                length = min(max(int(self.headers.get("Content-Length", 0)), 0), MAX_BODY_BYTES)
                status, text = bot.receive(self.rfile.read(length), dict(self.headers))
            except requests.RequestException:
                # Its text would hold the bot's token.
                status, text = 502, "Telegram cannot be reached"
            except (WebhookVerificationError, ValueError, AttributeError):
                status, text = 400, "not a signed event"
            self.send_response(status)
            self.send_header("Content-Type", "text/plain; charset=utf-8")
            self.end_headers()
            self.wfile.write(text.encode())

    return Handler


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Set TELEGRAM_TOKEN, and GOTEO_ACCOUNT to user:key.")
    parser.add_argument("projects", nargs="+", help="ids of the projects to follow")
    parser.add_argument("--api", required=True, help="the Goteo API's URL")
    parser.add_argument("--chat", required=True, help="the chat's id, or @channel")
    parser.add_argument("--callback", required=True, help="the URL at which the API reaches this bot")
    parser.add_argument("--port", type=int, default=8080, help="where to listen, on 127.0.0.1")
    parser.add_argument("--telegram", default="https://api.telegram.org", help="the Bot API's URL")
    parser.add_argument("--state", type=Path, default=Path("telegram_bot.json"), help="a private file for the subscription's secret")
    parser.add_argument("--unsubscribe", action="store_true", help="end the subscription, with what waits in it, and exit")
    options = parser.parse_args()
    if not {"TELEGRAM_TOKEN", "GOTEO_ACCOUNT"} <= os.environ.keys():
        parser.error(parser.epilog)

    bot = Bot(options)
    if options.unsubscribe:
        for subscription in bot.subscriptions():
            bot.end(subscription)
        return
    server = HTTPServer(("127.0.0.1", options.port), handler_for(bot))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    outdated = bot.subscribe()
    stopped = threading.Event()
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda *_: stopped.set())
    print("Following", ", ".join(bot.names.values()), flush=True)
    for subscription in outdated:
        while bot.api("GET", f"/subscriptions/{subscription['id']}")["pending"]:
            if stopped.wait(DRAIN_POLL_SECONDS):
                return
        bot.end(subscription)
    stopped.wait()


if __name__ == "__main__":
    main()
