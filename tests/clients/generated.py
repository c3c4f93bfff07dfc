"""Clients that are generated from /spec: one in Python that calls every GET route, and the types of one in TypeScript."""
import base64
import importlib
import inspect
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import requests

from world import World


class Generated(World):
    def test_every_get_route_is_parsed_into_its_model(self) -> None:
        user = self.user_with_password("secret")
        url = self.serve(callback_networks="127.0.0.1")
        tools = Path(sys.executable).parent
        command = [tools / "openapi-python-client", "generate", "--url", f"{url}/spec", "--meta", "none", "--output-path", "goteo_client"]
        run = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, env=os.environ | {"PATH": f"{tools}:{os.environ['PATH']}"})
        self.assertEqual(run.returncode, 0, run.stdout + run.stderr)
        # It leaves out the media types that it has no parser for, such as Atom. It must understand every schema.
        for complaint in ("Unable to", "Cannot take allOf", "will not be generated"):
            self.assertNotIn(complaint, run.stdout + run.stderr)
        sys.path.insert(0, str(self.folder))
        self.addCleanup(sys.path.remove, str(self.folder))
        generated = importlib.import_module("goteo_client")

        token = requests.get(f"{url}/login", auth=(user, "secret")).json()["access_token"]
        bearer = self.enterContext(generated.AuthenticatedClient(f"{url}/v1", token=token))
        basic = self.enterContext(generated.AuthenticatedClient(f"{url}/v1", token=base64.b64encode(b"goteo:goteo").decode(), prefix="Basic"))
        callback = self.stand_in(lambda _, body: (200, "text/plain", body.decode().split('"')[-2]))
        subscription = requests.post(f"{url}/subscriptions/", json={"url": callback, "event": "project.funded"}, auth=("goteo", "goteo"))
        ids = {"subscriptions": subscription.json()["id"]}
        values = {"q": "a", "limit": 5, "year": 2020}

        def call(operation: dict, client: object, **arguments: object) -> object:
            module = importlib.import_module(f"goteo_client.api.{operation['tags'][0]}.{operation['operationId']}")
            taken = inspect.signature(module.sync_detailed).parameters
            return module.sync_detailed(client=client, **{name: value for name, value in arguments.items() if name in taken})

        paths = requests.get(f"{url}/spec").json()["paths"]
        for path, operation in ((path, methods["get"]) for path, methods in paths.items() if "get" in methods):
            with self.subTest(path):
                kind = path.split("/")[1]
                if "{id}" in path and kind not in ids:
                    ids[kind] = str(requests.get(f"{url}/{kind}/").json()["items"][0]["id"])
                answer = call(operation, bearer if path == "/me" else basic, id=ids.get(kind), **values)
                self.assertEqual(answer.status_code, 200)
                if answer.headers["content-type"] == "application/json":
                    self.assertEqual(answer.parsed.to_dict(), json.loads(answer.content))
                else:
                    self.assertTrue(answer.content)

        self.assertEqual(call(paths["/invests/"]["get"], basic).parsed.items[0].status.value, "charged")
        self.assertEqual(call(paths["/projects/{id}"]["get"], basic, id="nowhere").parsed.message, "Project not found")
        self.assertIn("year", call(paths["/digests/licenses/"]["get"], basic, year=9999).parsed.message)

    def test_typescript_types_hold_under_strict(self) -> None:
        url = self.serve()
        shutil.copytree(Path(__file__).with_name("typescript"), self.folder, dirs_exist_ok=True)
        (self.folder / "spec.json").write_bytes(requests.get(f"{url}/spec").content)
        for command in ("npm install --no-audit --no-fund", "npx openapi-typescript spec.json -o api.d.ts", "npx tsc"):
            run = subprocess.run(command.split(), cwd=self.folder, capture_output=True, text=True)
            self.assertEqual(run.returncode, 0, run.stdout + run.stderr)
