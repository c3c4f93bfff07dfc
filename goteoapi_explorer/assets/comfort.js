// Every page works without this. It tidies URLs and forms, folds the filters on a phone, unfolds an area's yearly table
// for printing, copies snippets, saves a chart as a PNG, and lets a click on the map pick a centre.

if (matchMedia("(max-width: 46rem)").matches) document.querySelector("#filters.unused")?.removeAttribute("open");

for (const form of document.forms) {
  form.addEventListener("formdata", ({ formData }) => {
    const filled = [...formData].filter(([, value]) => value !== "");
    for (const name of new Set(formData.keys())) formData.delete(name);
    for (const [name, value] of filled) formData.append(name, value);
  });
}

// Back can bring a page out of memory as it was left, with the next page's choices in its forms.
addEventListener("pageshow", ({ persisted }) => {
  if (persisted) for (const form of document.forms) form.reset();
});

addEventListener("beforeprint", () => {
  for (const table of document.querySelectorAll("#area-time details")) table.open = true;
});

// The measure that is drawn is always one of those that are ticked. The first choice leaves it to them.
document.querySelector("#question")?.addEventListener("change", ({ target, currentTarget: { elements } }) => {
  const drawn = [...elements.measures].find((box) => box.value === elements.chart.value);
  if (!drawn || drawn.checked) return;
  if (target === elements.chart) drawn.checked = true;
  else elements.chart.selectedIndex = 0;
});

for (const field of document.querySelectorAll("textarea[data-copy]")) {
  field.addEventListener("focus", () => field.select());
  const button = Object.assign(document.createElement("button"), { type: "button", className: "quiet", textContent: field.dataset.copy });
  button.addEventListener("click", async () => {
    field.select();
    // Only a page on HTTPS has the clipboard.
    await (navigator.clipboard?.writeText(field.value) ?? document.execCommand("copy"));
    button.textContent = field.dataset.copied;
  });
  field.parentElement.after(button);
}

// A card can be replaced while its page is open, so the whole document listens.
document.documentElement.classList.add("scripted");
document.addEventListener("click", async ({ target }) => {
  if (!target.matches(".as-png")) return;
  const { href } = target.parentElement.querySelector("a");
  const answer = await fetch(href);
  if (!answer.ok) return location.assign(href);
  const picture = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(await answer.text())}` });
  await picture.decode();
  // Twice the size is sharp on paper.
  const canvas = Object.assign(document.createElement("canvas"), { width: 2 * picture.width, height: 2 * picture.height });
  canvas.getContext("2d").drawImage(picture, 0, 0, canvas.width, canvas.height);
  const download = answer.headers.get("content-disposition").split('"')[1].replace(/svg$/, "png");
  Object.assign(document.createElement("a"), { href: canvas.toDataURL(), download, target: "_self" }).click();
});

const centre = document.querySelector("[name=near]");
const sheet = document.querySelector(".atlas:not(#atlas) #sheet");
if (centre && sheet) {
  const button = Object.assign(document.createElement("button"), { type: "button", className: "quiet", textContent: centre.dataset.pick, ariaPressed: "false" });
  sheet.parentElement.after(button);
  button.addEventListener("click", () => {
    button.ariaPressed = sheet.classList.toggle("pickable");
    sheet.scrollIntoView({ block: "nearest" });
  });
  sheet.addEventListener("click", (event) => {
    if (!sheet.classList.contains("pickable")) return;
    event.preventDefault();
    const [latitude, longitude, zoom] = sheet.dataset.view.split(",").map(Number);
    const box = sheet.getBoundingClientRect();
    // In Web Mercator, where the map's 960 pixels span this many radians.
    const radiansPerPixel = (2 * Math.PI * 960) / (256 * 2 ** zoom) / box.width;
    const north = Math.asinh(Math.tan((latitude * Math.PI) / 180)) - (event.y - box.y - box.height / 2) * radiansPerPixel;
    const east = longitude + ((event.x - box.x - box.width / 2) * radiansPerPixel * 180) / Math.PI;
    centre.value = [(Math.atan(Math.sinh(north)) * 180) / Math.PI, ((east + 540) % 360) - 180].map((degrees) => degrees.toFixed(3)).join(", ");
    centre.form.action += "#places";
    centre.form.requestSubmit();
  });
}
