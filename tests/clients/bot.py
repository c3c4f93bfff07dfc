"""The Telegram bot, against the real server and a stand-in for the Bot API. And a webhook, against its standard's own library."""
import json
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import requests
from standardwebhooks import Webhook

from world import MARKUP, ROOT, World

TOKEN = "123456:stand-in"


class Bot(World):
    def bot_api(self, path: str, body: bytes) -> tuple[int, str, str]:
        """`sendMessage` as the Bot API's documentation has it. Its first call is refused, as under flood control."""
        message = json.loads(body)
        self.calls += 1
        if path != f"/bot{TOKEN}/sendMessage":
            answer = {"ok": False, "error_code": 404, "description": "Not Found"}
        elif "chat_id" not in message or not 1 <= len(message.get("text", "")) <= 4096:
            answer = {"ok": False, "error_code": 400, "description": "Bad Request"}
        elif self.calls == 1:
            answer = {"ok": False, "error_code": 429, "description": "Too Many Requests", "parameters": {"retry_after": 1}}
        else:
            self.messages.append(message)
            answer = {"ok": True, "result": {"message_id": self.calls, "date": 0, "chat": {"id": 42, "type": "group"}, "text": message["text"]}}
        return answer.get("error_code", 200), "application/json", json.dumps(answer)

    def donate(self, number: int, project: str, amount: int) -> None:
        self.sql("INSERT INTO invest (id, user, project, amount, status) VALUES (?, 'someone', ?, ?, 1)", number, project, amount)

    def test_it_tells_the_chat_of_donations_to_its_projects_and_of_a_minimum(self) -> None:
        self.calls, self.messages = 0, []
        self.sql("UPDATE project SET status = 3, mincost = 9000000 WHERE id = ?", self.top)
        url = self.serve(auth_enabled=True, stats_max_age=0.1)
        command = [sys.executable, ROOT / "examples/telegram_bot.py", self.top, "--api", url, "--chat", "42", "--telegram", self.stand_in(self.bot_api)]
        secrets = {"TELEGRAM_TOKEN": TOKEN, "GOTEO_ACCOUNT": "goteo:goteo"}
        bot = self.start(command, secrets, stderr=subprocess.PIPE)
        self.assertIn("Following", bot.stdout.readline())

        for number, project, amount in ((900001, "another", 1), (900002, self.top, 25), (900003, self.top, 1500)):
            self.donate(number, project, amount)
        self.eventually(lambda: len(self.messages) == 2)
        self.assertEqual(self.messages, [{"chat_id": "42", "text": f"{MARKUP} has a new donation of {amount} €"} for amount in ("25", "1,500")])
        bot.terminate()
        self.assertEqual(bot.wait(), 0)
        self.assertIn("Telegram refused the message: Too Many Requests", bot.stderr.read())

        self.donate(900004, self.top, 9000000)
        self.start(command, secrets)
        self.eventually(lambda: "minimum" in self.messages[-1]["text"])
        told = [message["text"].removeprefix(MARKUP) for message in self.messages[-2:]]
        self.assertEqual(told, [" has a new donation of 9,000,000 €", " has reached its minimum of 9,000,000 €"])

    def test_the_standard_s_library_verifies_a_webhook(self) -> None:
        received = []

        class Receiver(BaseHTTPRequestHandler):
            def do_POST(self) -> None:
                body = self.rfile.read(int(self.headers["Content-Length"]))
                received.append((body, dict(self.headers)))
                self.send_response(200)
                self.end_headers()
                self.wfile.write(json.loads(body).get("challenge", "").encode())

        receiver = self.enterContext(HTTPServer(("127.0.0.1", 0), Receiver))
        threading.Thread(target=receiver.serve_forever, daemon=True).start()
        self.addCleanup(receiver.shutdown)
        url = self.serve(stats_max_age=0.1, callback_networks="127.0.0.1")
        wanted = {"url": f"http://127.0.0.1:{receiver.server_port}/", "event": "invest.created"}
        secret = requests.post(f"{url}/subscriptions/", json=wanted, auth=("goteo", "goteo")).json()["secret"]
        self.donate(900001, self.top, 25)
        self.eventually(lambda: len(received) == 2)
        self.assertEqual(Webhook(secret).verify(*received[1])["data"]["id"], 900001)
