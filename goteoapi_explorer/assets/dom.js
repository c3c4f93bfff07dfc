// Building elements. Children are nodes or plain text, never markup, so nothing in the data can become code.

export const find = (selector) => document.querySelector(selector);

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter((child) => child != null));
  return node;
}

export const note = (text) => element("p", { className: "note" }, text);

export const link = (href, text) => (/^https?:/.test(href) ? element("a", { href }, text) : text);

export function table(headings, rows) {
  const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  const body = element("tbody", {}, ...rows.map((cells) => row("td", cells)));
  return element("table", {}, element("thead", {}, row("th", headings)), body);
}

export const colour = (name) => getComputedStyle(document.body).getPropertyValue(`--${name}`);

const formatter = (options) => {
  const format = new Intl.NumberFormat("en", options);
  return (value) => (value == null ? "–" : format.format(value));
};
export const count = formatter({});
export const money = formatter({ style: "currency", currency: "EUR", maximumFractionDigits: 0 });
export const compact = formatter({ notation: "compact" });
