"""The open data, read by programs that we did not write. Each runs its recipe from docs/open-data.md."""
import ast
import contextlib
import io
import json
import os
import subprocess
import sys
import zipfile
from datetime import datetime
from email.utils import parsedate_to_datetime
from pathlib import Path

import duckdb
import rdflib
import requests
import shapely.geometry
from fsspec.implementations.http import HTTPFileSystem
from playwright.sync_api import expect
from rdflib.namespace import DCAT, DCTERMS, FOAF, RDF

from chromium import InChromium
from world import MARKUP, recipes


class RangeReader(HTTPFileSystem):
    """DuckDB's own reader of URLs is an extension that it downloads, and tests have no network. This one asks for ranges too."""

    def modified(self, path: str) -> datetime:
        return parsedate_to_datetime(requests.head(path).headers["Last-Modified"])


duckdb.register_filesystem(RangeReader(block_size=4096))


class OpenData(InChromium):
    def setUp(self) -> None:
        super().setUp()
        self.url = self.serve(auth_enabled=True, open_data=True, data_license="CC-BY-4.0", open_data_publisher='A "B" <C>', open_data_publisher_id="l01080193", open_data_contact="data@example.org")
        self.eventually(lambda: requests.get(f"{self.url}/data/").ok)

    def api(self, path: str) -> dict:
        return requests.get(self.url + path, auth=("goteo", "goteo")).json()

    def shell(self, script: str) -> str:
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        run = subprocess.run(["sh", "-ec", script], cwd=self.folder, env=os.environ | {"PATH": path}, capture_output=True, text=True)
        self.assertEqual(run.returncode, 0, run.stdout + run.stderr)
        return run.stdout

    def recipe(self, program: str) -> str:
        [script] = [script for script in recipes("sh", self.url, "open-data") if script.startswith(program)]
        return self.shell(script)

    def python_recipe(self, module: str) -> str:
        [script] = [script for script in recipes("python", self.url, "open-data") if script.startswith(f"import {module}")]
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(script, {})
        return printed.getvalue()

    def test_frictionless_validates_the_package_and_the_zip(self) -> None:
        self.assertIn("VALID", self.recipe("frictionless"))
        zipfile.ZipFile(io.BytesIO(requests.get(f"{self.url}/data/goteo.zip").content)).extractall(self.folder / "zip")
        report = json.loads(self.shell("frictionless validate --json zip/datapackage.json"))
        self.assertEqual((report["valid"], len(report["tasks"])), (True, 19))
        self.assertIn("Cite as", (self.folder / "zip/README.txt").read_text())

    def test_duckdb_queries_parquet_by_url_and_it_equals_the_csv(self) -> None:
        rows = ast.literal_eval(self.python_recipe("duckdb"))
        expected = self.api("/stats/invests/?by=year,source&measures=kept-amount&fill=false")["items"]
        self.assertEqual(sorted(rows), sorted((int(row["year"]), row["source"], row["kept-amount"]) for row in expected if row["kept-amount"]))

        for resource in requests.get(f"{self.url}/data/datapackage.json").json()["resources"]:
            fields = resource["schema"]["fields"]
            types = {field["name"]: {"string": "VARCHAR", "integer": "BIGINT", "number": "DOUBLE"}.get(field["type"], field["type"].upper()) for field in fields}
            file = f"{self.url}/data/{resource['name']}"
            parquet = duckdb.sql(f"SELECT {', '.join(types)} FROM '{file}.parquet'")
            self.assertEqual([str(kind) for kind in parquet.types], list(types.values()))
            # Only the name that looks like a formula differs.
            differing = parquet.except_(duckdb.sql(f"FROM read_csv('{file}.csv', columns = {types}, header = true)")).fetchall()
            self.assertEqual([row[1] for row in differing], [MARKUP] if resource["name"] == "projects" else [])

    def test_rdflib_finds_what_dcat_ap_asks_for(self) -> None:
        downloads = self.python_recipe("rdflib").split()
        self.assertEqual(len(downloads), 39)
        self.assertTrue(all(requests.head(url).ok for url in downloads))
        # As a harvester reads it, from a copy that has no address.
        graph = rdflib.Graph().parse(data=requests.get(f"{self.url}/data/catalog.ttl").content, format="turtle")
        self.assertEqual({str(url) for url in graph.objects(None, DCAT.downloadURL)}, set(downloads))
        for kind, properties in (
            (DCAT.Catalog, [DCTERMS.title, DCTERMS.description, DCTERMS.publisher, DCAT.dataset, DCTERMS.language, DCAT.themeTaxonomy, FOAF.homepage]),
            (DCAT.Dataset, [DCTERMS.title, DCTERMS.description, DCTERMS.publisher, DCAT.distribution, DCTERMS.spatial, DCTERMS.temporal, DCAT.contactPoint]),
            (DCAT.Distribution, [DCAT.accessURL, DCTERMS.license, DCTERMS.format, DCAT.byteSize]),
        ):
            subjects = list(graph.subjects(RDF.type, kind))
            self.assertTrue(subjects and all((subject, name, None) in graph for subject in subjects for name in properties), kind)
        self.assertEqual([str(name) for name in graph.objects(None, FOAF.name)], ['A "B" <C>'])

    def test_the_catalogue_has_what_dcat_ap_es_adds(self) -> None:
        graph = rdflib.Graph().parse(f"{self.url}/data/catalog.ttl")
        for text in (DCTERMS.title, DCTERMS.description, DCAT.keyword, FOAF.name):
            for subject in set(graph.subjects(text)):
                self.assertIn("es", [value.language for value in graph.objects(subject, text)], subject)
        sectors = "http://datos.gob.es/kos/sector-publico/sector"
        values = {name: {str(value) for value in graph.objects(None, name)} for name in set(graph.predicates())}
        self.assertIn(sectors, values[DCAT.themeTaxonomy])
        self.assertIn(f"{sectors}/economia", values[DCAT.theme])
        self.assertIn("http://publications.europa.eu/resource/authority/language/SPA", values[DCTERMS.language])
        self.assertEqual(values[DCTERMS.publisher], {"http://datos.gob.es/recurso/sector-publico/org/Organismo/L01080193"})
        self.assertIn("L01080193", values[DCTERMS.identifier])
        self.assertEqual(values[rdflib.URIRef("http://www.w3.org/2006/vcard/ns#hasEmail")], {"mailto:data@example.org"})
        self.assertEqual(values[DCAT.startDate], {self.sql("SELECT MIN(invested) FROM invest WHERE status IN (0, 1, 3, 4, 6)")[0][0]})
        self.assertFalse([name for name in values if "spdx" in name])

    def test_gdal_reads_every_layer_by_pages_and_by_box(self) -> None:
        self.recipe("ogr2ogr")
        layers = self.shell("ogrinfo -so -al goteo.gpkg")
        for name in ("projects", "calls", "matchers", "areas"):
            self.assertRegex(layers, rf"Layer name: {name}\n(.+\n)*?Geometry: .*\nFeature Count: {self.api(f'/{name}/')['meta']['total']}\n")
        self.assertIn("date_published: Date", layers)
        self.assertIn("Layer name: districts", layers)
        inside = self.shell(f"ogrinfo -q -spat 2 41.3 2.3 41.5 OAPIF:{self.url}/ogc/ projects")
        self.assertEqual(inside.count("OGRFeature("), self.api("/projects/?bbox=2,41.3,2.3,41.5")["meta"]["total"])
        self.assertIn(MARKUP, self.shell("ogrinfo -q goteo.gpkg projects"))

    def test_geos_finds_every_outline_valid_and_wound_as_rfc_7946_asks(self) -> None:
        for path, least in [("/areas/?format=geojson&limit=all", 8000), ("/ogc/collections/districts/items?limit=1000", 10)]:
            features = self.api(path)["features"]
            outlines = {feature["id"]: shapely.geometry.shape(feature["geometry"]) for feature in features if feature["geometry"]}
            self.assertGreater(len(outlines), least)
            self.assertEqual([id for id, outline in outlines.items() if not outline.is_valid], [])
            self.assertTrue(all(part.exterior.is_ccw for outline in outlines.values() for part in outline.geoms))

    def test_the_page_fits_a_phone_and_describes_itself_to_search_engines(self) -> None:
        page = self.page(viewport={"width": 375, "height": 700}, permissions=["clipboard-read", "clipboard-write"])
        page.goto(f"{self.url}/data")
        dataset = json.loads(page.locator("script[type='application/ld+json']").text_content())
        self.assertEqual((dataset["@type"], dataset["license"]), ("Dataset", "https://creativecommons.org/licenses/by/4.0/"))
        page.get_by_role("button", name="Copy").click()
        expect(page.get_by_role("button", name="Copied")).to_be_visible()
        self.assertTrue(page.evaluate("navigator.clipboard.readText()").endswith(f"{dataset['version']} [Data set]. Licence: CC-BY-4.0. {self.url}/data/"))
        self.assert_accessible(page)
        self.assertEqual(page.evaluate("document.documentElement.scrollWidth"), 375)
        with page.expect_download() as download:
            page.get_by_role("link", name="Download all").click()
        self.assertEqual(download.value.suggested_filename, "goteo.zip")
