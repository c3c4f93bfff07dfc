"""The real binary on a small demo database, for checks with real clients."""
from __future__ import annotations

import hashlib
import os
import socket
import sqlite3
import subprocess
import tempfile
import threading
import time
import unittest
from contextlib import closing
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Callable

ROOT = Path(__file__).resolve().parents[2]
BINARY = os.environ.get("GOTEO_TEST_BINARY", str(ROOT / "target/debug/goteoapi"))
MARKUP = '=1+1 <img src=x onerror="window.hacked=1"> & Niñez'
os.environ["no_proxy"] = "127.0.0.1,localhost"


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class World(unittest.TestCase):
    """Its richest project, `self.top`, has markup for a name. The account is goteo:goteo."""

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        subprocess.run([BINARY, "demo", "--scale", "0.005", "--to", "sqlite://goteo.db"], cwd=self.folder, check=True, capture_output=True)
        [(self.top,)] = self.sql("SELECT p.id FROM project p JOIN project_location USING (id) ORDER BY amount DESC LIMIT 1")
        self.sql("UPDATE project SET name = ?, amount = 999999 WHERE id = ?", MARKUP, self.top)

    def sql(self, statement: str, *values: object) -> list[tuple]:
        with closing(sqlite3.connect(self.folder / "goteo.db", timeout=30)) as database, database:
            return database.execute(statement, values).fetchall()

    def user_with_password(self, password: str) -> str:
        [(user,)] = self.sql("SELECT id FROM user WHERE active AND NOT hide LIMIT 1")
        self.sql("UPDATE user SET password = ? WHERE id = ?", hashlib.sha1(password.encode()).hexdigest(), user)
        return user

    def start(self, command: list[str], environment: dict[str, str], **options: object) -> subprocess.Popen:
        process = subprocess.Popen(command, cwd=self.folder, env=os.environ | environment, stdout=subprocess.PIPE, text=True, **options)
        self.enterContext(process)
        self.addCleanup(process.terminate)
        return process

    def serve(self, address: str = "127.0.0.1:0", **settings: object) -> str:
        defaults = {"secret_key": "k" * 32, "auth_enabled": False, "requests_limit": 0, "log_level": "error", "users": "{goteo = {password = 'goteo'}}"}
        environment = {f"GOTEOAPI_{key.upper()}": str(value) for key, value in (defaults | settings).items()}
        return self.start([BINARY, "serve", "--bind", address], environment).stdout.readline().split()[-1]

    def stand_in(self, answer: Callable[[str, bytes], tuple[int, str, str]]) -> str:
        """Serves `answer(path, body) -> (status, content type, text)` on loopback."""

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self) -> None:
                status, content_type, text = answer(self.path, self.rfile.read(int(self.headers.get("Content-Length", 0))))
                self.send_response(status)
                self.send_header("Content-Type", content_type)
                self.end_headers()
                self.wfile.write(text.encode())

            do_POST = do_GET

            def log_message(self, *_: object) -> None:
                pass

        server = self.enterContext(ThreadingHTTPServer(("127.0.0.1", 0), Handler))
        threading.Thread(target=server.serve_forever, daemon=True).start()
        self.addCleanup(server.shutdown)
        return f"http://127.0.0.1:{server.server_port}"

    def eventually(self, holds: Callable[[], object]) -> None:
        deadline = time.monotonic() + 60
        while not holds():
            self.assertLess(time.monotonic(), deadline, "it did not happen within a minute")
            time.sleep(0.05)


def recipes(language: str, url: str, page: str = "recipes") -> list[str]:
    """The code blocks of a page of the manual, aimed at `url`."""
    blocks = (ROOT / f"docs/{page}.md").read_text().split(f"```{language}\n")[1:]
    return [block.split("```")[0].replace("http://127.0.0.1:5000", url) for block in blocks]
