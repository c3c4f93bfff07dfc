// Every page works without this. It tidies URLs and forms, folds the filters on a phone, copies snippets, and lets a click
// on the map pick a centre.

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

// The measure that is drawn is always one of those that are ticked.
document.querySelector("#question")?.addEventListener("change", ({ target, currentTarget: { elements } }) => {
  const boxes = [...elements.measures];
  const drawn = boxes.find((box) => box.value === elements.chart.value);
  const other = boxes.find((box) => box.checked);
  if (drawn.checked) return;
  if (target === elements.chart || !other) drawn.checked = true;
  else elements.chart.value = other.value;
});

for (const field of document.querySelectorAll("textarea[data-copy]")) {
  field.addEventListener("focus", () => field.select());
  if (!navigator.clipboard) continue;
  const button = Object.assign(document.createElement("button"), { type: "button", className: "quiet", textContent: field.dataset.copy });
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(field.value);
    button.textContent = field.dataset.copied;
  });
  field.parentElement.after(button);
}

const map = document.querySelector(".map");
const circle = document.querySelector("#circle");
if (map && circle) {
  map.classList.add("pickable");
  circle.append(Object.assign(document.createElement("small"), { textContent: circle.dataset.hint }));
  map.addEventListener("click", ({ clientX, clientY }) => {
    const [centreX, centreY, worldWidth] = map.dataset.view.split(" ").map(Number);
    const { width, height } = map.viewBox.baseVal;
    const point = new DOMPoint(clientX, clientY).matrixTransform(map.getScreenCTM().inverse());
    // Back from Web Mercator, whose square runs from 0 to 1.
    const east = centreX + (point.x - width / 2) / worldWidth;
    const south = centreY + (point.y - height / 2) / worldWidth;
    circle.elements.longitude.value = ((east - Math.floor(east) - 0.5) * 360).toFixed(3);
    circle.elements.latitude.value = ((Math.atan(Math.sinh(Math.PI * (1 - 2 * south))) * 180) / Math.PI).toFixed(3);
    circle.requestSubmit();
  });
}
