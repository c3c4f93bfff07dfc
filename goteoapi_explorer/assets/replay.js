// Plays a call day by day. The page comes as it stands on the last day, and src/pages/replay says what its data means.

const player = document.querySelector("#player");
const { days, money, thousandsSeparator, play, pause } = JSON.parse(player.dataset.script);
const [button, slider, date] = player.querySelector(".transport").children;
const stillness = matchMedia("(prefers-reduced-motion: reduce)");
const CALL = 0;
const [WHOLE_MS, LONGEST_DAY_MS, TRAVEL_MS] = [30_000, 500, 900];
const DAY_MS = Math.min(WHOLE_MS / days.length, LONGEST_DAY_MS);

const written = (amount) => money.replace("#", String(amount).replace(/\B(?=(\d{3})+$)/g, thousandsSeparator));
let timer;

function show(number) {
  slider.value = number;
  date.textContent = slider.ariaValueText = days[number].label;
  player.querySelectorAll(".tiles .value").forEach((tile, kind) => (tile.textContent = written(days[number].totals[kind])));
  for (const trail of player.querySelectorAll(".trails path")) trail.classList.toggle("later", trail.dataset.day > number);
  const sums = [[], []];
  for (const [origin, project, amount] of days.slice(0, number + 1).flatMap((day) => day.flows)) {
    const ofKind = sums[Number(origin === CALL)];
    ofKind[project] = (ofKind[project] ?? 0) + amount;
  }
  for (const cell of player.querySelectorAll("[data-project]")) cell.textContent = written(sums[cell.dataset.kind][cell.dataset.project] ?? 0);
}

// The call's money sets off when the crowd's is halfway.
function send({ flows }) {
  const layer = [...player.querySelectorAll(".travellers")].find((layer) => layer.closest("svg").getClientRects().length);
  const [origins, projects] = [layer.dataset.origins, layer.dataset.projects].map((spots) => JSON.parse(spots));
  for (const [origin, project, amount] of flows) {
    const dot = layer.appendChild(document.createElementNS(layer.namespaceURI, "circle"));
    dot.setAttribute("r", Math.min(2 + Math.sqrt(Math.abs(amount)) / 4, 14));
    dot.classList.toggle("of-call", origin === CALL);
    const way = [origins[origin], projects[project]].map(([x, y]) => ({ transform: `translate(${x}px, ${y}px)` }));
    const timing = { duration: TRAVEL_MS, delay: origin === CALL ? TRAVEL_MS / 2 : 0, easing: "ease-in-out", fill: "both" };
    dot.animate(way, timing).addEventListener("finish", () => dot.remove());
  }
}

function stop() {
  timer = clearInterval(timer);
  button.textContent = play;
}

function enter(number) {
  show(number);
  if (!stillness.matches) send(days[number]);
  if (number === days.length - 1) stop();
}

function start() {
  button.textContent = pause;
  timer = setInterval(() => enter(slider.valueAsNumber + 1), DAY_MS);
  if (slider.valueAsNumber === days.length - 1) enter(0);
}

button.addEventListener("click", () => (timer ? stop() : start()));
slider.addEventListener("input", () => {
  stop();
  show(slider.valueAsNumber);
});
stillness.addEventListener("change", stop);
show(days.length - 1);
player.querySelector(".transport").hidden = false;
if (!stillness.matches) start();
