#!/usr/bin/env python3
"""Tells a Telegram chat about each new donation to some projects, and when one of them reaches its minimum.

It follows the API's stream of events, and keeps its cursor in a file. So what happens while it is stopped is told when it is back.
"""
from __future__ import annotations

import argparse
import json
import os
import signal
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import quote

import requests

# The stream has a comment every 15 seconds.
TIMEOUT_SECONDS = 40
RETRY_SECONDS = 5
EVENTS = ["invest.created", "project.minimum_reached"]


def warn(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def messages(stream: requests.Response) -> Iterator[dict[str, str]]:
    """The fields of each server-sent message. One without `data` only moves the cursor."""
    fields = {}
    for line in stream.iter_lines(chunk_size=None):
        name, _, value = line.decode().partition(": ")
        if name in ("id", "data"):
            fields[name] = value
        elif not line and fields:
            yield fields
            fields = {}


class Bot:
    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.send_url = f"{options.telegram}/bot{os.environ['TELEGRAM_TOKEN']}/sendMessage"
        self.api = requests.Session()
        if account := os.environ.get("GOTEO_ACCOUNT"):
            self.api.auth = tuple(account.split(":", 1))
        self.names = {project.lower(): self.get(f"/projects/{quote(project)}")["name"] for project in options.projects}
        saved = json.loads(options.state.read_text()) if options.state.exists() else {}
        self.move_to(saved.get("cursor") or self.get("/events/")["meta"]["cursor"])

    def get(self, path: str) -> dict:
        answer = self.api.get(self.options.api + path, timeout=TIMEOUT_SECONDS)
        if not answer.ok:
            sys.exit(f"{path}: {answer.text}")
        return answer.json()

    def move_to(self, cursor: str) -> None:
        self.cursor = cursor
        partial = self.options.state.with_suffix(".partial")
        partial.write_text(json.dumps({"cursor": cursor}))
        partial.replace(self.options.state)

    def text_of(self, event: dict) -> str:
        record = event["data"]
        if event["type"] == "project.minimum_reached":
            return f"{record['name']} has reached its minimum of {record['minimum']:,.0f} {self.options.currency}"
        name = self.names.get(record["project"].lower(), record["project"])
        return f"{name} has a new donation of {record['amount']:,.0f} {self.options.currency}"

    def tell(self, text: str) -> None:
        """Waits out Telegram's flood control and its own failures. Any other refusal needs the operator."""
        while True:
            # Without a parse_mode, Telegram shows a name as it is.
            answer = requests.post(self.send_url, json={"chat_id": self.options.chat, "text": text}, timeout=TIMEOUT_SECONDS).json()
            if answer["ok"]:
                return
            warn(f"Telegram refused the message: {answer.get('description')}")
            if answer["error_code"] != 429 and answer["error_code"] < 500:
                sys.exit(1)
            time.sleep(answer.get("parameters", {}).get("retry_after", RETRY_SECONDS))

    def follow(self) -> float:
        """Reads the stream until it ends. Gives the seconds to wait before the next."""
        query = {"project": self.options.projects, "event": EVENTS, "after": self.cursor}
        headers = {"Accept": "text/event-stream"}
        with self.api.get(self.options.api + "/events/", params=query, headers=headers, stream=True, timeout=TIMEOUT_SECONDS) as stream:
            if stream.status_code == 410:
                warn("The cursor is too old, so some events are not told")
                self.move_to(self.get("/events/")["meta"]["cursor"])
            elif stream.status_code == 429 or stream.status_code >= 500:
                warn(f"The API answers {stream.status_code}")
            elif not stream.ok:
                sys.exit(f"/events/: {stream.text}")
            else:
                for message in messages(stream):
                    if "data" in message:
                        self.tell(self.text_of(json.loads(message["data"])))
                    self.move_to(message["id"])
            return float(stream.headers.get("Retry-After", RETRY_SECONDS))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Set TELEGRAM_TOKEN. If the API needs a key, set GOTEO_ACCOUNT to user:key.")
    parser.add_argument("projects", nargs="+", help="ids of the projects to follow")
    parser.add_argument("--api", required=True, help="the Goteo API's URL")
    parser.add_argument("--chat", required=True, help="the chat's id, or @channel")
    parser.add_argument("--currency", default="€", help="the sign of the platform's currency")
    parser.add_argument("--telegram", default="https://api.telegram.org", help="the Bot API's URL")
    parser.add_argument("--state", type=Path, default=Path("telegram_bot.json"), help="the file for the cursor")
    options = parser.parse_args()
    if "TELEGRAM_TOKEN" not in os.environ:
        parser.error(parser.epilog)
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda *_: sys.exit())

    bot = Bot(options)
    print("Following", ", ".join(bot.names.values()), flush=True)
    while True:
        try:
            time.sleep(bot.follow())
        except requests.RequestException as failure:
            # Its own text could hold the bot's token.
            warn(f"The connection failed ({type(failure).__name__}); trying again")
            time.sleep(RETRY_SECONDS)


if __name__ == "__main__":
    main()
