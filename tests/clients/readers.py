"""Exports, feeds, the OpenAPI document and the manual's recipes, with the programs that people use."""
import io
import json
import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import feedparser
import pandas
import requests

from world import MARKUP, ROOT, World, recipes


class Readers(World):
    def test_pandas_reads_csv_and_ndjson(self) -> None:
        url = self.serve()
        donations = pandas.read_csv(f"{url}/invests/?format=csv&limit=all", parse_dates=["date-invested"])
        self.assertEqual((len(donations), donations["date-invested"].dtype.kind), (2000, "M"))
        self.assertEqual(donations[donations["type"] != "pool"]["amount"].sum(), requests.get(f"{url}/reports/money/").json()["pledged"])
        spanish = pandas.read_csv(f"{url}/invests/?format=csv&limit=100000&delimiter=;", sep=";", decimal=",")
        self.assertTrue(spanish["latitude"].equals(donations["latitude"]))
        lines = pandas.read_json(io.StringIO(requests.get(f"{url}/invests/?format=ndjson&limit=all").text), lines=True)
        self.assertEqual(list(lines["id"]), list(donations["id"]))
        self.assertEqual(pandas.read_csv(f"{url}/projects/?format=csv&sort=-amount")["name"][0], "'" + MARKUP)
        self.assertEqual(pandas.read_csv(f"{url}/digests/reports/money/?format=csv&year=2020")["period"].tolist(), list(range(1, 13)))

    def test_gdal_reads_geojson(self) -> None:
        url = self.serve()
        file = self.folder / "projects.geojson"
        file.write_bytes(requests.get(f"{url}/projects/?format=geojson&limit=all&location=40.4,-3.7,100").content)
        total = requests.get(f"{url}/projects/?location=40.4,-3.7,100").json()["meta"]["total"]
        report = subprocess.run(["ogrinfo", "-ro", "-al", "-so", file], capture_output=True, text=True, check=True)
        self.assertEqual(report.stderr, "")
        for line in ("Geometry: Point", f"Feature Count: {total}", "Extent: (-3.", "date-published: Date"):
            self.assertIn(line, report.stdout)

    def test_feedparser_follows_the_feeds(self) -> None:
        url = self.serve()
        for name in ("projects", "invests"):
            first = feedparser.parse(f"{url}/feeds/{name}?loc_status=located")
            second = feedparser.parse(next(link.href for link in first.feed.links if link.rel == "next"))
            self.assertEqual((first.bozo, second.bozo, first.version), (False, False, "atom10"))
            self.assertEqual(len({entry.id for entry in first.entries + second.entries}), 20)
            self.assertEqual(first.entries[0].where["type"], "Point")
            self.assertGreaterEqual(first.entries[0].updated_parsed, second.entries[-1].updated_parsed)
        description = ElementTree.fromstring(requests.get(f"{url}/opensearch.xml").content)
        template = description.find("{http://a9.com/-/spec/opensearch/1.1/}Url").get("template")
        found = feedparser.parse(template.replace("{searchTerms}", "ninez").replace("{startPage?}", "").replace("{count?}", ""))
        self.assertEqual([entry.title for entry in found.entries], [MARKUP])

    def test_the_recipes_run(self) -> None:
        url = self.serve()
        for language, command in (("sh", ["sh", "-ec"]), ("python", [sys.executable, "-c"])):
            self.assertTrue(recipes(language, url))
            for recipe in recipes(language, url):
                run = subprocess.run([*command, recipe], cwd=self.folder, capture_output=True, text=True)
                self.assertEqual((run.returncode, run.stderr), (0, ""), recipe)
                self.assertTrue(run.stdout, recipe)

    def test_the_manual_s_questions_have_answers(self) -> None:
        (self.folder / "people.csv").write_text("id,year,population\nES-B,2024,5000\n")
        (self.folder / "prices.csv").write_text("year,index\n" + "".join(f"{year},{year - 1900}\n" for year in range(2011, 2100)))
        url = self.serve(population=self.folder / "people.csv", price_index=self.folder / "prices.csv")
        call = requests.get(f"{url}/calls/?sort=-amount-peers").json()["items"][0]["id"]
        paths = re.findall(r"`(/\w+/[^`]*\?[^`]*)`", (ROOT / "docs/questions.md").read_text())
        self.assertGreater(len(paths), 10)
        for path in paths:
            answer = requests.get(url + path.replace("ID", call if "call" in path else self.top))
            self.assertEqual(answer.status_code, 200, path)
            rows = answer.text.splitlines()[1:] if "format=csv" in path else answer.json().get("items") or answer.json().get("features")
            self.assertTrue(rows, path)

    def test_schemathesis_finds_no_5xx_and_no_answer_outside_its_schema(self) -> None:
        # Making subscriptions is left out below, so that no generated URL is ever called.
        url = self.serve(failed_logins_limit=0)
        checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
        # The document names an answer's files in its description, and not among its media types.
        spec = requests.get(f"{url}/spec").json()
        for answer in (methods["get"]["responses"]["200"] for methods in spec["paths"].values() if "get" in methods):
            answer["content"] |= {media_type: {} for media_type in re.findall(r"`(\w+/[\w+-]+)`", answer["description"])}
        (self.folder / "spec.json").write_text(json.dumps(spec))
        command = [Path(sys.executable).with_name("schemathesis"), "run", "spec.json", "--url", f"{url}/v1", "--auth", "goteo:goteo"]
        options = ["--checks", checks, "--seed", "1", "--max-examples", "30", "--phases", "examples,coverage,fuzzing", "--suppress-health-check", "all"]
        ids = {"projects": self.top, "invests": 3}
        ids |= {name: requests.get(f"{url}/{name}/").json()["items"][0]["id"] for name in ("users", "calls", "matchers", "nodes")}
        config = "".join(f'[[operations]]\ninclude-path-regex = "^/{name}/.id"\nparameters = {{ "path.id" = "{id}" }}\n' for name, id in ids.items())
        (self.folder / "schemathesis.toml").write_text(config + '[[operations]]\ninclude-name = "POST /subscriptions/"\nenabled = false\n')
        run = subprocess.run(command + options, cwd=self.folder, capture_output=True, text=True)
        self.assertEqual(run.returncode, 0, run.stdout[-8000:] + run.stderr)
        print(run.stdout[-600:])
