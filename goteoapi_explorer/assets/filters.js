// The filters. The URL is their only state, so a view can be shared, bookmarked and gone back to.

import { address, load } from "./api.js";
import { element, find } from "./dom.js";

const FILTERS = {
  from_date: "From", to_date: "To", category: "Category", sdg: "Goal", node: "Node", location: "Area", bbox: "Box",
  project: "Project", call: "Call", matcher: "Matcher", social_commitment: "Commitment", footprint: "Footprint",
  loc_status: "Location", lang: "Texts in",
};
const form = find("#filters");

export const current = (name) => new URLSearchParams(location.search).get(name) ?? "";

// The filters in force, with `changes` applied. An empty value removes one.
export function filters(changes = {}) {
  const kept = [...new URLSearchParams(location.search)].filter(([name]) => Object.hasOwn(FILTERS, name));
  return changed(new URLSearchParams(kept), changes);
}

function changed(parameters, changes) {
  for (const [name, value] of Object.entries(changes)) {
    if (value) parameters.set(name, value);
    else parameters.delete(name);
  }
  return parameters;
}

function go(parameters) {
  history.pushState(null, "", parameters.size ? `?${parameters}` : location.pathname);
  dispatchEvent(new PopStateEvent("popstate"));
}

export const change = (changes) => go(changed(new URLSearchParams(location.search), changes));

export function showFilters() {
  for (const field of form.querySelectorAll("[name]")) {
    field.value = current(field.name);
    field.dataset.shown = field.value;
  }
  const chip = ([name, value]) => {
    const option = [...(form.elements[name]?.options ?? [])].find((option) => option.value === value);
    const text = `${FILTERS[name]}: ${option?.text ?? value}`;
    const remove = () => {
      go(new URLSearchParams([...new URLSearchParams(location.search)].filter((pair) => pair[0] !== name || pair[1] !== value)));
      form.querySelector("button").focus();
    };
    return element("li", {}, element("button", { type: "button", ariaLabel: `Remove ${text}`, onclick: remove }, `${text} ✕`));
  };
  find("#chips").replaceChildren(...[...filters()].map(chip));
}

let choicesLang = null;

export async function fillChoices() {
  if (choicesLang === current("lang")) return;
  const lang = current("lang");
  for (const [name, path] of [["category", "/categories/"], ["sdg", "/sdgs/"]]) {
    const { items } = await load(address(path, new URLSearchParams({ lang })));
    form.elements[name].replaceChildren(new Option("All", ""), ...items.map((item) => new Option(item.name, item.id)));
  }
  choicesLang = lang;
  showFilters();
}

// Only the fields that were edited count: the URL can hold values that a field cannot show.
function apply(event) {
  event.preventDefault();
  const edited = [...form.querySelectorAll("[name]")].filter((field) => field.value !== field.dataset.shown);
  change(Object.fromEntries(edited.map((field) => [field.name, field.value.trim()])));
}

form.onsubmit = apply;
form.onchange = (event) => event.target.matches("select") && apply(event);
form.onreset = (event) => {
  event.preventDefault();
  go(new URLSearchParams());
};
