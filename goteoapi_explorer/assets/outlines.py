"""Writes outlines.txt from Natural Earth's countries at 1:50m, which are in the public domain.

    npm pack world-atlas@2.0.2 && tar xzf world-atlas-2.0.2.tgz && pip install pycountry
    python3 outlines.py package/countries-50m.json > outlines.txt

Each line is one ring: its country's ISO 3166 code or a dash, its first point, then the step to each next, in hundredths of a
degree east and north.
"""
import json
import sys
from itertools import accumulate
from math import hypot

import pycountry

Point = tuple[float, float]
TOLERANCE_DEGREES = 0.035
LEAST_WIDTH_DEGREES = 0.15


def simplified(points: list[Point]) -> list[Point]:
    """Douglas and Peucker's method. Each arc is done once, so neighbours keep one border."""
    (x0, y0), (x1, y1) = points[0], points[-1]
    length = hypot(x1 - x0, y1 - y0)
    distances = [abs((x1 - x0) * (y0 - y) - (y1 - y0) * (x0 - x)) / length if length else hypot(x - x0, y - y0) for x, y in points]
    if max(distances) < TOLERANCE_DEGREES:
        return [points[0], points[-1]]
    farthest = distances.index(max(distances))
    return simplified(points[: farthest + 1])[:-1] + simplified(points[farthest:])


def main(path: str) -> None:
    with open(path) as file:
        topology = json.load(file)
    (scale_x, scale_y), (west, south) = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [
        simplified([(west + x * scale_x, south + y * scale_y) for x, y in accumulate(arc, lambda a, b: (a[0] + b[0], a[1] + b[1]))])
        for arc in topology["arcs"]
    ]
    for country in topology["objects"]["countries"]["geometries"]:
        if country["properties"]["name"] == "Antarctica":
            continue
        known = pycountry.countries.get(numeric=country.get("id", ""))
        code = known.alpha_2 if known else "XK" if country["properties"]["name"] == "Kosovo" else "-"
        for polygon in country["arcs"] if country["type"] == "MultiPolygon" else [country["arcs"]]:
            ring = [(round(x * 100), round(y * 100)) for arc in polygon[0] for x, y in (arcs[arc] if arc >= 0 else arcs[~arc][::-1])]
            # A ring that crosses the antimeridian goes on beyond it.
            steps = [((x - x0 + 18_000) % 36_000 - 18_000, y - y0) for (x0, y0), (x, y) in zip(ring, ring[1:]) if (x, y) != (x0, y0)]
            if len(steps) > 2 and max(x for x, _ in ring) - min(x for x, _ in ring) >= 100 * LEAST_WIDTH_DEGREES:
                print(code, *(number for point in [ring[0], *steps] for number in point))


if __name__ == "__main__":
    main(*sys.argv[1:])
