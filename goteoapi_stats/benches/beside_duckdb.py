"""Times /stats/ and an export of all donations over HTTP beside DuckDB in its own process, on the same data. docs/performance.md has the results.

    pip install duckdb
    python3 beside_duckdb.py http://127.0.0.1:5000 'mariadb DATABASE'    # a server with the cache and the limiter off
"""
import http.client
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from typing import Callable
from urllib.parse import urlsplit

import duckdb

RUNS = 21
DONATIONS = """SELECT i.user, i.project, IF(i.method = 'pool', 0, i.amount) AS pledged, i.invested, l.region
    FROM invest i LEFT JOIN invest_location l ON l.id = i.id AND NOT i.anonymous WHERE i.status IN (0, 1, 3, 4, 6)"""
QUESTIONS = {
    "by=year&measures=pledged,donors": "SELECT year(invested), sum(pledged), count(DISTINCT user) FROM donations GROUP BY 1 ORDER BY 1",
    "by=region&measures=pledged,donors": "SELECT region, sum(pledged), count(DISTINCT user) FROM donations GROUP BY 1 ORDER BY 1",
    "by=project&measures=pledged,donors&sort=-pledged&limit=10": "SELECT project, sum(pledged), count(DISTINCT user) FROM donations GROUP BY 1 ORDER BY 2 DESC LIMIT 10",
    "by=month&measures=pledged": "SELECT date_trunc('month', invested), sum(pledged) FROM donations GROUP BY 1 ORDER BY 1",
}
EXPORTS = ["fields=id,project,amount,date-invested,status,source,region", "fields="]
EXPORT_RUNS = 5


def median_ms(work: Callable[[], object], runs: int = RUNS) -> float:
    times = []
    for _ in range(runs):
        started = time.perf_counter()
        work()
        times.append(1000 * (time.perf_counter() - started))
    return statistics.median(times)


def main(url: str, client: str) -> None:
    database, server = duckdb.connect(), http.client.HTTPConnection(urlsplit(url).netloc)
    with tempfile.NamedTemporaryFile() as file:
        subprocess.run([*shlex.split(client), "--batch", "-e", DONATIONS], stdout=file, check=True)
        database.execute("CREATE TABLE donations AS FROM read_csv(?, delim = '\t', nullstr = ['NULL', '0000-00-00'], quote = '', types = {invested: DATE}, ignore_errors = true)", [file.name])

    def get(path: str) -> bytes:
        server.request("GET", path)
        answer = server.getresponse()
        body = answer.read()
        assert answer.status == 200 and answer.getheader("x-cache") != "hit", body
        return body

    def report(ours: float, theirs: float, name: str) -> None:
        print(f"{ours:6.1f} ms  DuckDB {theirs:6.1f} ms  {theirs / ours:4.1f}x  {name}")

    for query, sql in QUESTIONS.items():
        report(median_ms(lambda: get(f"/stats/invests/?{query}")), median_ms(lambda: database.execute(sql).fetchall()), query)

    for fields in EXPORTS:
        path = f"/invests/?format=csv&limit=all&{fields}"
        with tempfile.NamedTemporaryFile(suffix=".csv") as file:
            file.write(get(path))
            file.flush()
            database.execute("CREATE OR REPLACE TABLE exported AS FROM read_csv(?, sample_size = -1)", [file.name])
            copy = f"COPY exported TO '{file.name}'"
            report(median_ms(lambda: get(path), EXPORT_RUNS), median_ms(lambda: database.execute(copy), EXPORT_RUNS), path)


if __name__ == "__main__":
    main(*sys.argv[1:])
