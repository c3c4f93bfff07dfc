// The map, the one part that needs the internet. Without it, the form still sets the area.

import { colour, element, find, link, money, note } from "./dom.js";
import { change, current } from "./filters.js";

const LEAFLET = "https://unpkg.com/leaflet@1.9.4/dist/leaflet";
const SCRIPT_HASH = "sha256-20nQCchB9co0qIjJZRGuk2/Z9VM+kNiyxNV1lvTlZBo=";
const STYLE_HASH = "sha256-p4NxAoJBhIIN+hmNHrzRCf9tD/miZyoHS5obTRR9BMY=";
const TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png";
const CREDIT = '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors';
const form = find("#circle");

const fetched = (tag, properties) =>
  new Promise((onload, onerror) => document.head.append(element(tag, { crossOrigin: "anonymous", onload, onerror, ...properties })));

function pick(point) {
  const { lat, lng } = point.wrap();
  change({ location: `${lat.toFixed(4)},${lng.toFixed(4)},${form.elements.radius.value || 50}` });
}

async function open() {
  await Promise.all([
    fetched("link", { rel: "stylesheet", href: `${LEAFLET}.css`, integrity: STYLE_HASH }),
    fetched("script", { src: `${LEAFLET}.js`, integrity: SCRIPT_HASH }),
  ]);
  const map = L.map("map", { preferCanvas: true, scrollWheelZoom: false }).setView([40.4, -2], 5);
  L.tileLayer(TILES, { attribution: CREDIT, maxZoom: 18 }).addTo(map);
  map.on("click", (event) => pick(event.latlng));
  map.on("keydown", ({ originalEvent: { key, target } }) => key === "Enter" && target.id === "map" && pick(map.getCenter()));
  return { map, area: L.layerGroup().addTo(map), points: L.layerGroup().addTo(map) };
}

const opened = open().catch(() => {
  Object.assign(find("#map"), { className: "unavailable", role: null, ariaLabel: null });
  find("#map").append(note("The map needs the internet. You can still type a centre and a radius above."));
});

export async function showArea() {
  const [latitude, longitude, radius] = current("location").split(",").map(parseFloat);
  const hasArea = [latitude, longitude, radius].every(Number.isFinite);
  form.elements.latitude.value = hasArea ? latitude : "";
  form.elements.longitude.value = hasArea ? longitude : "";
  if (hasArea) form.elements.radius.value = radius;
  const { map, area } = (await opened) ?? {};
  area?.clearLayers();
  if (!map || !hasArea) return;
  const circle = L.circle([latitude, longitude], { radius: radius * 1000, color: colour("second"), interactive: false }).addTo(area);
  map.fitBounds(circle.getBounds(), { padding: [60, 60], maxZoom: 12 });
}

export async function showProjects(features) {
  const { points } = (await opened) ?? {};
  if (!points) return;
  points.clearLayers();
  const style = { radius: 5, weight: 1, color: "#fff", fillColor: "#0b7a82", fillOpacity: 0.8, bubblingMouseEvents: false };
  for (const { geometry, properties: project } of features.filter((feature) => feature.geometry)) {
    const popup = () => element("div", {}, link(project["project-url"], project.name ?? project.id), element("br"), money(project.amount));
    L.circleMarker([geometry.coordinates[1], geometry.coordinates[0]], style).bindPopup(popup).addTo(points);
  }
}

form.onsubmit = (event) => {
  event.preventDefault();
  change({ location: [...new FormData(form).values()].join(",") });
};
