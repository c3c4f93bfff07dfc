// Keeps the figures of a running campaign up to date, while its tab is in view.

const note = document.querySelector("#live");
const USUAL_WAIT_MS = 15_000;
// Where asking counts against an allowance, watching takes no more than this share of what is left.
const SHARE_OF_ALLOWANCE = 0.1;
let timer, dueAt, isOver;

function renew(text, parts) {
  const fresh = new DOMParser().parseFromString(text, "text/html");
  for (const part of document.querySelectorAll(parts)) {
    const newer = part.id ? fresh.getElementById(part.id) : fresh.querySelector(`.${part.className}`);
    if (!newer || newer.textContent === part.textContent) continue;
    newer.querySelectorAll("details").forEach((details, position) => (details.open = part.querySelectorAll("details")[position]?.open));
    part.replaceWith(newer);
  }
}

function waitAfter({ headers }) {
  if (!headers.has("X-RateLimit-Remaining")) return USUAL_WAIT_MS;
  const windowLeft = headers.get("X-RateLimit-Reset") * 1000 - Date.parse(headers.get("Date"));
  return Math.max(USUAL_WAIT_MS, windowLeft / Math.max(headers.get("X-RateLimit-Remaining") * SHARE_OF_ALLOWANCE, 1));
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
    if (answer.ok) renew(await answer.text(), note.dataset.cards);
    // The campaign has ended, or the reader's key has. The page itself says how.
    if ([401, 404].includes(answer.status)) {
      isOver = true;
      renew(await (await fetch(location, { cache: "no-cache" })).text(), "section.card, .heading");
    }
  } catch {
    // While the server is out of reach, the page does not claim to be current.
    note.hidden = true;
  }
  plan(wait);
}

document.addEventListener("visibilitychange", () => plan(Math.max(dueAt - Date.now(), 0)));
note.hidden = false;
plan(USUAL_WAIT_MS);
