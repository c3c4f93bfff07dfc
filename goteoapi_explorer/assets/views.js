// The views. Each names its request and its download, and draws an answer; null means that there is nothing to show.

import { colour, compact, count, element, link, money, table } from "./dom.js";
import { change, current, filters } from "./filters.js";
import { showProjects } from "./map.js";

const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const STATES = { in_campaign: "Running", funded: "Funded", fulfilled: "Funded", unfunded: "Unfunded" };
const UNDATED = { from_date: "", to_date: "" };
// More points than this slow a phone down.
const MAX_POINTS = 5000;

export const shownYear = () => current("year") || String(new Date().getFullYear());

// A bar chart, with the same numbers as a table for keyboards and screen readers.
function bars(rows, { headings, format, horizontal, onPick }) {
  if (!rows.some((row) => row.value > 0)) return null;
  const canvas = element("canvas", { role: "img", ariaLabel: `${headings[1]} by ${headings[0]}; a table follows` });
  const ticks = { color: colour("soft") };
  const values = { grid: { color: colour("line") }, border: { display: false }, ticks: { ...ticks, precision: 0, callback: compact } };
  const names = { grid: { display: false }, ticks };
  const options = {
    animation: false,
    maintainAspectRatio: false,
    indexAxis: horizontal ? "y" : "x",
    scales: horizontal ? { x: values, y: names } : { x: names, y: values },
    plugins: { legend: { display: false }, tooltip: { callbacks: { label: (item) => format(item.raw) } } },
    onHover: (_, hits) => (canvas.style.cursor = onPick && hits.length ? "pointer" : ""),
    onClick: (_, [hit]) => hit && onPick?.(rows[hit.index]),
  };
  const backgroundColor = rows.map((row) => colour(row.isPicked ? "second" : "accent"));
  const datasets = [{ data: rows.map((row) => row.value), backgroundColor, borderRadius: 4, maxBarThickness: 44 }];
  const numbers = table(headings, rows.map((row) => [row.label, format(row.value)]));
  const parts = [element("div", { className: "chart" }, canvas), element("details", {}, element("summary", {}, "As a table"), numbers)];
  new Chart(canvas, { type: "bar", data: { labels: rows.map((row) => row.label), datasets }, options });
  return element("div", {}, ...parts);
}

// Months are keyed "01" to "12", and an object puts "10" before "01".
const buckets = (digest) => Object.entries(digest.buckets).sort(([one], [other]) => one - other);

function headline(summary) {
  const decided = summary["projects-successful"] + summary["projects-failed"];
  const figures = {
    "Pledged": money(summary.pledged),
    "Projects": count(summary["projects-published"]),
    "Success rate": decided ? `${Math.round((100 * summary["projects-successful"]) / decided)}%` : "–",
    "Users": count(summary.users),
    "Average donation": money(summary["average-donation"]),
    "Matchfunding paid": money(summary["matchfund-amount"]),
  };
  const figure = ([name, value]) => element("div", {}, element("dt", {}, name), element("dd", {}, value));
  return element("dl", {}, ...Object.entries(figures).map(figure));
}

function years(digest) {
  const rows = buckets(digest).map(([label, bucket]) => ({ label, value: bucket.pledged, isPicked: label === shownYear() }));
  const select = document.querySelector("#year");
  select.replaceChildren(...rows.map((row) => new Option(row.label, row.label, false, row.isPicked)).reverse());
  const chart = bars(rows, { headings: ["Year", "Pledged"], format: money, onPick: (row) => change({ year: row.label }) });
  if (current("from_date") || current("to_date")) {
    chart?.append(element("p", { className: "caption" }, "The charts by year and month ignore From and To."));
  }
  return chart;
}

function months(digest) {
  const rows = buckets(digest).map(([month, bucket]) => ({ label: MONTHS[month - 1], value: bucket.pledged }));
  return bars(rows, { headings: ["Month", "Pledged"], format: money });
}

function projects({ items }) {
  const row = (project) => [link(project["project-url"], project.name ?? project.id), STATES[project.status], money(project.amount)];
  return items.length ? table(["Project", "State", "Raised"], items.map(row)) : null;
}

function categories({ items }) {
  const rows = items.map((item) => ({ id: item.id, label: item.name, value: item["total-projects"] }));
  rows.sort((one, other) => other.value - one.value);
  return bars(rows, { headings: ["Category", "Projects"], format: count, horizontal: true, onPick: (row) => change({ category: row.id }) });
}

function places({ features }) {
  showProjects(features.slice(0, MAX_POINTS));
  const shown = features.length > MAX_POINTS ? `The ${count(MAX_POINTS)} largest of ${count(features.length)}` : count(features.length);
  const text = `${shown} with a location. Click the map to filter the whole page by area.`;
  return features.length ? element("p", { className: "caption" }, text) : null;
}

const CSV = { format: "csv" };

export const VIEWS = [
  { id: "headline", path: "/reports/summary/", parameters: () => filters(), download: CSV, draw: headline },
  { id: "years", path: "/digests/reports/money/", parameters: () => filters(UNDATED), download: CSV, draw: years },
  { id: "months", path: "/digests/reports/money/", parameters: () => filters({ ...UNDATED, year: shownYear() }), download: CSV, draw: months },
  { id: "projects", path: "/projects/", parameters: () => filters({ q: current("q"), sort: "-amount" }), download: { ...CSV, limit: "all" }, draw: projects },
  { id: "categories", path: "/categories/", parameters: () => filters(), download: CSV, draw: categories },
  {
    id: "places",
    path: "/projects/",
    parameters: () => filters({ loc_status: "located", sort: "-amount", format: "geojson", limit: "all" }),
    download: { format: "geojson" },
    draw: places,
  },
];
