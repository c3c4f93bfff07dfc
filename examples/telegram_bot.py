#!/usr/bin/env python3
"""Tells a Telegram chat about each new donation to the projects that it follows.

It subscribes to `invest.created`, and checks each event's signature. docs/following.md says how to run it.
"""
from __future__ import annotations

import argparse
import json
import os
import signal
import sys
import threading
from collections import deque
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import quote

import requests
from standardwebhooks import Webhook, WebhookVerificationError

TIMEOUT_SECONDS = 8
MAX_BODY_BYTES = 1 << 20
# An event can come twice, so the latest ids are remembered.
REMEMBERED_EVENTS = 1000


class Bot:
    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.account = tuple(os.environ["GOTEO_ACCOUNT"].split(":", 1))
        self.send_url = f"{options.telegram}/bot{os.environ['TELEGRAM_TOKEN']}/sendMessage"
        self.webhook: Webhook | None = None
        self.told: deque[str] = deque(maxlen=REMEMBERED_EVENTS)
        self.names = {project.lower(): self.api("GET", f"/projects/{quote(project)}")["name"] for project in options.projects}

    def api(self, method: str, path: str, body: dict | None = None) -> dict:
        answer = requests.request(method, self.options.api + path, json=body, auth=self.account, timeout=TIMEOUT_SECONDS)
        if not answer.ok:
            sys.exit(f"{method} {path}: {answer.text}")
        return answer.json()

    def unsubscribe(self) -> None:
        for subscription in self.api("GET", "/subscriptions/")["items"]:
            if subscription["url"] == self.options.callback:
                self.api("DELETE", f"/subscriptions/{subscription['id']}")

    def subscribe(self) -> None:
        self.unsubscribe()
        wanted = {"url": self.options.callback, "event": "invest.created", "project": self.options.projects}
        self.webhook = Webhook(self.api("POST", "/subscriptions/", wanted)["secret"])

    def receive(self, body: bytes, headers: dict[str, str]) -> tuple[int, str]:
        """The status and text to answer with. After anything but 200, the API sends the event again."""
        if self.webhook is None:
            challenge = json.loads(body).get("challenge")
            return (200, challenge) if isinstance(challenge, str) else (503, "not subscribed yet")
        event = self.webhook.verify(body, headers)
        if event["type"] == "subscription.challenge":
            return 200, event["challenge"]
        if event["id"] not in self.told:
            donation = event["data"]
            name = self.names.get(donation["project"].lower(), donation["project"])
            # Without a parse_mode, Telegram shows the name as it is.
            message = {"chat_id": self.options.chat, "text": f"{name} has a new donation of {donation['amount']:,.0f} €"}
            if not requests.post(self.send_url, json=message, timeout=TIMEOUT_SECONDS).json()["ok"]:
                return 502, "Telegram refused the message"
            self.told.append(event["id"])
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
    options = parser.parse_args()
    if not {"TELEGRAM_TOKEN", "GOTEO_ACCOUNT"} <= os.environ.keys():
        parser.error(parser.epilog)

    bot = Bot(options)
    server = HTTPServer(("127.0.0.1", options.port), handler_for(bot))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    bot.subscribe()
    stopped = threading.Event()
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda *_: stopped.set())
    print("Following", ", ".join(bot.names.values()), flush=True)
    stopped.wait()
    bot.unsubscribe()


if __name__ == "__main__":
    main()
