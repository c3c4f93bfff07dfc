// Moves the map by mouse, touch and keyboard. The drawing follows at once, and the server draws the new view once it rests.

const atlas = document.querySelector("#atlas");
// As in src/map/view.rs.
const [LEAST_ZOOM, MOST_ZOOM, FRAME_WIDTH, TILE_PIXELS] = [1.9, 17, 960, 256];
// Each drawing is a request of the reader's rate limit.
const REST_MS = 300;
// A pointer that moves less than this has clicked.
const DRAG_PIXELS = 5;
// A second tap within this time zooms in, so a link waits that long.
const DOUBLE_TAP_MS = 300;
const HINT_MS = 2000;
// In another site's frame, one finger and the plain wheel scroll that site.
const isEmbedded = document.body.classList.contains("embedded");
const KEYS = {
  ArrowLeft: [-0.15, 0, 0], ArrowRight: [0.15, 0, 0], ArrowUp: [0, -0.15, 0], ArrowDown: [0, 0.15, 0],
  "+": [0, 0, 1], "=": [0, 0, 1], "-": [0, 0, -1],
};

const clamp = (number, least, most) => Math.min(Math.max(number, least), most);
const sheet = () => atlas.querySelector("#sheet");
// The share of the world's width that a view shows.
const widthOf = ({ zoom }) => FRAME_WIDTH / (TILE_PIXELS * 2 ** zoom);

// From "latitude,longitude,zoom" into Web Mercator, whose square runs from 0 to 1, and back.
function read(text) {
  const [latitude, longitude, zoom] = text.split(",").map(Number);
  return { x: longitude / 360 + 0.5, y: 0.5 - Math.asinh(Math.tan((latitude * Math.PI) / 180)) / (2 * Math.PI), zoom };
}

function write({ x, y, zoom }) {
  const latitude = (Math.atan(Math.sinh(Math.PI * (1 - 2 * y))) * 180) / Math.PI;
  return [+latitude.toFixed(5), +((x - 0.5) * 360).toFixed(5), +zoom.toFixed(2)].join(",");
}

let view, timer, request, travelled, waitingTap, noticeTimer;
const pointers = new Map();

function preview() {
  const drawn = read(sheet().dataset.view);
  const pixels = atlas.clientWidth / widthOf(view);
  sheet().style.transform = `translate(${(drawn.x - view.x) * pixels}px, ${(drawn.y - view.y) * pixels}px) scale(${2 ** (view.zoom - drawn.zoom)})`;
}

function notify(text, duration) {
  const notice = document.querySelector("#map-notice");
  Object.assign(notice, { textContent: text, hidden: !text });
  clearTimeout(noticeTimer);
  if (duration) noticeTimer = setTimeout(notify, duration, "");
}

// Takes the new drawing, and whatever else names the view.
function adopt(fresh) {
  const hadFocus = sheet().contains(document.activeElement);
  const table = fresh.querySelector("#map-facts details");
  if (table) table.open = document.querySelector("#map-facts details")?.open;
  for (const part of ["#sheet", "#map-facts", "#places .sources"]) document.querySelector(part)?.replaceWith(fresh.querySelector(part) ?? "");
  for (const [parts, property] of [["header a, .heading a, #map-controls a, .chip, footer a", "href"], ["#share textarea", "value"]]) {
    const newer = fresh.querySelectorAll(parts);
    document.querySelectorAll(parts).forEach((part, position) => (part[property] = newer[position][property]));
  }
  if (hadFocus) atlas.focus();
}

async function redraw() {
  if (pointers.size) return;
  const url = new URL(location);
  url.searchParams.set("view", write(view));
  url.search = url.search.replaceAll("%2C", ",");
  history.replaceState(null, "", url);
  const { signal } = (request = new AbortController());
  try {
    const answer = await fetch(url, { signal });
    const fresh = new DOMParser().parseFromString(await answer.text(), "text/html");
    const refusal = [...fresh.querySelectorAll("h1, .subtitle, [role=alert]")].map((part) => part.textContent.replace(/\.?$/, "."));
    if (answer.ok) adopt(fresh);
    notify(answer.ok ? "" : refusal.join(" ") || atlas.dataset.failure);
  } catch {
    if (signal.aborted) return;
    notify(atlas.dataset.failure);
  }
  atlas.removeAttribute("aria-busy");
}

function rest() {
  clearTimeout(timer);
  timer = setTimeout(redraw, REST_MS);
}

function show({ x, y, zoom }) {
  view = { x: clamp(x, 0, 1), y: clamp(y, 0, 1), zoom: clamp(zoom, LEAST_ZOOM, MOST_ZOOM) };
  request?.abort();
  atlas.setAttribute("aria-busy", "true");
  preview();
  rest();
}

const step = ([east, south, zoom]) => show({ x: view.x + east * widthOf(view), y: view.y + south * widthOf(view), zoom: view.zoom + zoom });

// Zooms, and brings what was at one point of the screen to another.
function carry(from, to, zoomBy) {
  const box = atlas.getBoundingClientRect();
  const zoom = clamp(view.zoom + zoomBy, LEAST_ZOOM, MOST_ZOOM);
  const shift = (axis, middle) => ((from[axis] - middle) * widthOf(view) - (to[axis] - middle) * widthOf({ zoom })) / box.width;
  show({ x: view.x + shift("x", box.x + box.width / 2), y: view.y + shift("y", box.y + box.height / 2), zoom });
}

// The middle of the pointers that are down, and how far apart two of them are.
function grip() {
  const [one, other = one] = pointers.values();
  return { x: (one.x + other.x) / 2, y: (one.y + other.y) / 2, spread: Math.hypot(one.x - other.x, one.y - other.y) };
}

// A click on the map by a pointer: the end of a drag, the second of two, or one that opens what it is on.
function tap(event) {
  event.preventDefault();
  if (travelled >= DRAG_PIXELS) return;
  if (waitingTap) {
    waitingTap = clearTimeout(waitingTap);
    return carry(event, event, 1);
  }
  waitingTap = setTimeout(() => {
    waitingTap = undefined;
    event.target.dispatchEvent(new MouseEvent("click", { bubbles: true, cancelable: true }));
  }, DOUBLE_TAP_MS);
}

function listen() {
  atlas.addEventListener("pointerdown", ({ button, pointerId, x, y }) => {
    if (button !== 0) return;
    if (!pointers.size) travelled = 0;
    pointers.set(pointerId, { x, y });
  });
  addEventListener("pointermove", ({ pointerId, pointerType, x, y }) => {
    const last = pointers.get(pointerId);
    if (!last) return;
    if (isEmbedded && pointerType === "touch" && pointers.size < 2) return notify(atlas.dataset.hint, HINT_MS);
    travelled = Math.max(travelled, Math.hypot(x - last.x, y - last.y));
    if (travelled < DRAG_PIXELS) return;
    atlas.setPointerCapture(pointerId);
    const before = grip();
    pointers.set(pointerId, { x, y });
    const after = grip();
    carry(before, after, before.spread && after.spread ? Math.log2(after.spread / before.spread) : 0);
  });
  for (const name of ["pointerup", "pointercancel"]) {
    addEventListener(name, ({ pointerId }) => pointers.delete(pointerId) && atlas.hasAttribute("aria-busy") && rest());
  }
  atlas.addEventListener("dragstart", (event) => event.preventDefault());
  atlas.addEventListener("touchmove", (event) => event.touches.length > 1 && event.preventDefault(), { passive: false });
  atlas.addEventListener("wheel", (event) => {
    if (isEmbedded && !event.ctrlKey && !event.metaKey) return notify(atlas.dataset.hint, HINT_MS);
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : event.deltaY * 40;
    carry(event, event, clamp(-pixels / 200, -1, 1));
  }, { passive: false });
  atlas.addEventListener("keydown", (event) => {
    if (!KEYS[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    step(KEYS[event.key]);
  });
  document.querySelector("#places").addEventListener("click", (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    if (event.detail > 0 && atlas.contains(event.target)) return tap(event);
    const link = event.target.closest("a[data-view], a[data-step]");
    if (!link) return;
    event.preventDefault();
    if (link.dataset.view) show(read(link.dataset.view));
    else step(link.dataset.step.split(",").map(Number));
  });
  for (const form of document.querySelectorAll("main form")) {
    form.addEventListener("formdata", ({ formData }) => {
      const current = new URL(location).searchParams.get("view");
      if (current) formData.set("view", current);
    });
  }
}

if (atlas) {
  view = read(sheet().dataset.view);
  Object.assign(atlas, { tabIndex: 0, role: "group", ariaLabel: atlas.dataset.keys });
  atlas.classList.add("movable");
  listen();
}
