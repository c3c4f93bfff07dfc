// For a page in another site's frame. WordPress gives it `sandbox="allow-scripts"`, where it can open no window, send no form
// and name no Referer.

const isSandboxed = origin === "null";
// WordPress opens a link for the frame that knows this.
const secret = new URLSearchParams(location.hash.slice(1)).get("secret");

function showTiles() {
  for (const tile of document.querySelectorAll("image[data-href]:not([href])")) tile.setAttribute("href", tile.dataset.href);
}

function goInFrame(url) {
  if (url.host === location.host && url.pathname.includes("/explore/")) url.searchParams.set("embed", "1");
  if (secret) url.hash = location.hash;
  location.assign(url);
}

function follow(link) {
  const url = new URL(link.getAttribute("href"), location);
  const leavesFrame = link.getAttribute("target") !== "_self";
  if (secret && leavesFrame && url.host === location.host) parent.postMessage({ message: "link", value: url.href, secret }, "*");
  else goInFrame(url);
}

function send(form) {
  const url = new URL(form.action);
  url.search = new URLSearchParams(new FormData(form));
  goInFrame(url);
}

if (isSandboxed) {
  addEventListener("click", (event) => {
    const link = event.target.closest("a[href]");
    const form = event.target.closest("button:not([type=button])")?.form;
    if (event.defaultPrevented || !(link || form)) return;
    event.preventDefault();
    if (link) follow(link);
    else send(form);
  });
} else {
  // Tile servers refuse a request without a Referer, so a sandboxed map keeps to its own outlines.
  showTiles();
  new MutationObserver(showTiles).observe(document.body, { childList: true, subtree: true });
}
