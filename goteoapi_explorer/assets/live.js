// Keeps the figures of a running campaign up to date, while its tab is in view.

const note = document.querySelector("#live");
const usualNote = note.textContent;
const USUAL_WAIT_MS = 15_000;
// Where pages need a key, the page asks less often, so that it uses at most this share of the reader's rate limit.
const SHARE_OF_RATE_LIMIT = 0.1;
let timer, dueAt, isOver;

const parse = async (answer) => new DOMParser().parseFromString(await answer.text(), "text/html");

// The reader stays where they were: in an open table, at its row, with the focus.
function replace(part, newer) {
  const pairs = (selector) => [...part.querySelectorAll(selector)].map((old, position) => [old, newer.querySelectorAll(selector)[position]]);
  const offsets = pairs(".scroll").map(([old, fresh]) => [fresh, old.scrollTop, old.scrollLeft]);
  const focused = pairs("a, summary, .scroll").find(([old]) => old === document.activeElement)?.[1];
  for (const [old, fresh] of pairs("details")) if (fresh) fresh.open = old.open;
  part.replaceWith(newer);
  for (const [fresh, top, left] of offsets) fresh?.scrollTo({ top, left });
  focused?.focus({ preventScroll: true });
}

function renew(fresh, parts) {
  for (const part of document.querySelectorAll(parts)) {
    const newer = part.id ? fresh.getElementById(part.id) : fresh.querySelector(`.${part.className}`);
    if (newer && newer.textContent !== part.textContent) replace(part, newer);
  }
}

// The campaign has ended, it is withheld, or the reader's key has expired. The page itself says which.
async function end() {
  isOver = true;
  const answer = await fetch(location, { cache: "no-cache" });
  const fresh = await parse(answer);
  document.title = fresh.title;
  if (answer.ok) renew(fresh, "section.card, .heading");
  else document.querySelector("main").replaceWith(fresh.querySelector("main"));
}

function showRefusal(page) {
  note.textContent = [...page.querySelectorAll(".subtitle, [role=alert]")].map((part) => part.textContent).join(" ");
  note.hidden = false;
}

function waitAfter({ headers }) {
  if (headers.has("Retry-After")) return Math.max(USUAL_WAIT_MS, headers.get("Retry-After") * 1000);
  if (!headers.has("X-RateLimit-Remaining")) return USUAL_WAIT_MS;
  const windowLeft = headers.get("X-RateLimit-Reset") * 1000 - Date.parse(headers.get("Date"));
  return Math.max(USUAL_WAIT_MS, windowLeft / Math.max(headers.get("X-RateLimit-Remaining") * SHARE_OF_RATE_LIMIT, 1));
}

function plan(wait) {
  clearTimeout(timer);
  dueAt = Date.now() + wait;
  if (!document.hidden && !isOver) timer = setTimeout(ask, wait);
}

async function ask() {
  dueAt = Date.now() + USUAL_WAIT_MS;
  let wait = USUAL_WAIT_MS;
  try {
    const answer = await fetch(note.dataset.url, { cache: "no-cache" });
    wait = waitAfter(answer);
    note.hidden = !answer.ok;
    if (answer.ok) renew(await parse(answer), note.dataset.cards);
    else if ([401, 404].includes(answer.status)) await end();
    else if (answer.status === 429) showRefusal(await parse(answer));
    if (answer.ok) note.textContent = usualNote;
  } catch {
    // While the server is out of reach, the page does not claim to be current.
    note.hidden = true;
  }
  plan(wait);
}

document.addEventListener("visibilitychange", () => plan(Math.max(dueAt - Date.now(), 0)));
note.hidden = false;
plan(USUAL_WAIT_MS);
