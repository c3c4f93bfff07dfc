"""The Telegram bot, against the real server and a stand-in for the Bot API.

The bot checks signatures with the Standard Webhooks project's own library, so a message also proves the signature.
"""
import json
import subprocess
import sys

import requests

from world import MARKUP, ROOT, World, free_port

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

    def test_it_tells_the_chat_of_donations_to_its_projects(self) -> None:
        self.calls, self.messages, port = 0, [], free_port()
        url = self.serve(auth_enabled=True, stats_max_age=0.1, callback_networks="127.0.0.1", callback_retry_delay=0.1)
        callback = f"http://127.0.0.1:{port}/"
        options = ["--api", url, "--chat", "42", "--callback", callback, "--port", str(port), "--telegram", self.stand_in(self.bot_api)]
        command, secrets = [sys.executable, ROOT / "examples/telegram_bot.py", self.top, *options], {"TELEGRAM_TOKEN": TOKEN, "GOTEO_ACCOUNT": "goteo:goteo"}
        bot = self.start(command, secrets, stderr=subprocess.PIPE)
        self.assertIn("Following", bot.stdout.readline())

        for number, project, amount in ((900001, "another", 1), (900002, self.top, 25), (900003, self.top, 1500)):
            self.sql("INSERT INTO invest (id, user, project, amount, status) VALUES (?, 'someone', ?, ?, 1)", number, project, amount)
        self.eventually(lambda: len(self.messages) == 2)
        self.assertEqual(self.messages, [{"chat_id": "42", "text": f"{MARKUP} has a new donation of {amount} €"} for amount in ("25", "1,500")])

        forged = {"webhook-id": "1", "webhook-timestamp": "1", "webhook-signature": "v1,AAAA"}
        self.assertEqual(requests.post(callback, json={"type": "invest.created"}, headers=forged).status_code, 400)
        bot.terminate()
        self.assertEqual(bot.wait(), 0)
        self.assertIn("Telegram refused the message: Too Many Requests", bot.stderr.read())

        def subscriptions() -> list[dict]:
            return requests.get(f"{url}/subscriptions/", auth=("goteo", "goteo")).json()["items"]

        # A donation comes while the bot is stopped. It is told after a restart, even one with other projects.
        [(other,)] = self.sql("SELECT id FROM project WHERE status = 4 AND id <> ? LIMIT 1", self.top)
        for number, restart in ((900004, command), (900005, [*command[:3], other, *options])):
            self.sql("INSERT INTO invest (id, user, project, amount, status) VALUES (?, 'someone', ?, 7, 1)", number, self.top)
            self.eventually(lambda: subscriptions()[0]["pending"] == 1)
            bot = self.start(restart, secrets)
            self.eventually(lambda: [one["pending"] for one in subscriptions()] == [0])
            bot.terminate()
            bot.wait()
        self.assertEqual([message["text"][-4:] for message in self.messages[2:]], [" 7 €", " 7 €"])
        self.assertEqual(self.start([*command, "--unsubscribe"], secrets).wait(), 0)
        self.assertEqual(subscriptions(), [])
