// Loads each view when the URL changes, with its loading, empty and error states.

import { address, linkTo, load } from "./api.js";
import { element, find, note } from "./dom.js";
import { change, current, fillChoices, showFilters } from "./filters.js";
import { showArea } from "./map.js";
import { VIEWS } from "./views.js";

function mount(view) {
  const content = element("div", { className: "content", ariaLive: "polite" }, note("Loading…"));
  const links = element("div", { className: "links" });
  find(`#${view.id}`).append(content, links);
  // The latest request and its answer, so that a view whose request is unchanged costs no allowance.
  let latest = {};

  const show = (draw) => {
    content.querySelectorAll("canvas").forEach((canvas) => Chart.getChart(canvas)?.destroy());
    content.replaceChildren(draw() ?? note("Nothing matches these filters."));
    content.ariaBusy = "false";
  };
  const fail = (error) => {
    latest = {};
    const text = error.status === 404 ? "This view needs a module that is switched off on this server." : error.message;
    show(() => element("p", { className: "note error", role: "alert" }, text, element("button", { onclick: refreshAll }, "Try again")));
  };

  return async () => {
    const parameters = view.parameters();
    const url = address(view.path, parameters);
    Object.entries(view.download).forEach(([name, value]) => parameters.set(name, value));
    const label = view.download.format === "csv" ? "Download CSV" : "Download GeoJSON";
    links.replaceChildren(linkTo(url, "API request", false, fail), linkTo(address(view.path, parameters), label, true, fail));
    if (latest.url !== url) {
      latest.stop?.abort();
      const stop = new AbortController();
      latest = { url, stop, answer: load(url, stop.signal) };
      content.ariaBusy = "true";
    }
    const mine = latest;
    try {
      const answer = await mine.answer;
      if (latest === mine) show(() => view.draw(answer));
    } catch (error) {
      if (latest === mine) fail(error);
    }
  };
}

const refreshers = VIEWS.map(mount);

function refreshAll() {
  showFilters();
  showArea();
  find("#search input").value = current("q");
  // The views show the same failure, and their button tries this again too.
  fillChoices().catch(() => {});
  refreshers.forEach((refresh) => refresh());
}

find("#year").onchange = (event) => change({ year: event.target.value });
find("#search").onsubmit = (event) => {
  event.preventDefault();
  change({ q: event.target.elements.q.value.trim() });
};
addEventListener("popstate", refreshAll);
matchMedia("(prefers-color-scheme: dark)").onchange = refreshAll;
refreshAll();
