// Requests to the API, and signing in when it asks for that.

import { element, find } from "./dom.js";

const TOKEN = "goteoapi-token";
const dialog = find("#sign-in");
let signingIn = null;

export function address(path, parameters) {
  const url = new URL(`..${path}`, location.href);
  url.search = parameters ?? "";
  return url.href;
}

// Without `omit`, a 401 would open the browser's own dialog.
const send = (url, authorization, signal) =>
  fetch(url, { credentials: "omit", signal, headers: authorization ? { Authorization: authorization } : {} });

async function failure(response) {
  const { message } = await response.json().catch(() => ({ message: `The server answered ${response.status}` }));
  const text = typeof message === "string" ? message : Object.entries(message).map((cause) => cause.join(": ")).join("; ");
  return Object.assign(new Error(text), { status: response.status });
}

function showAccount() {
  find("#sign-out").hidden = !sessionStorage.getItem(TOKEN);
}

async function submit(event) {
  event.preventDefault();
  const { user, secret } = event.target.elements;
  const bytes = new TextEncoder().encode(`${user.value.trim()}:${secret.value}`);
  try {
    const response = await send(address("/login"), `Basic ${btoa(String.fromCodePoint(...bytes))}`);
    if (!response.ok) throw await failure(response);
    sessionStorage.setItem(TOKEN, `Bearer ${(await response.json()).access_token}`);
    event.target.reset();
    dialog.close("signed in");
  } catch (error) {
    dialog.querySelector(".error").textContent = error.message;
  }
}

// All the requests that were refused wait for the one dialog.
function signIn() {
  signingIn ??= new Promise((resolve) => {
    dialog.returnValue = "";
    dialog.querySelector(".error").textContent = "";
    dialog.onclose = () => {
      signingIn = null;
      showAccount();
      resolve(dialog.returnValue !== "");
    };
    dialog.showModal();
  });
  return signingIn;
}

// A 503 mostly means a moment of overload, so it is tried again before it is shown.
async function request(url, signal, retries = 2) {
  const token = sessionStorage.getItem(TOKEN);
  const response = await send(url, token, signal).catch((error) => {
    throw signal?.aborted ? error : new Error("The server cannot be reached");
  });
  if (response.status === 401 && (token !== sessionStorage.getItem(TOKEN) || (await signIn()))) return request(url, signal);
  if (response.status === 503 && retries > 0) {
    await new Promise((resolve) => setTimeout(resolve, 1000));
    return request(url, signal, retries - 1);
  }
  if (!response.ok) throw await failure(response);
  return response;
}

export const load = async (url, signal) => (await request(url, signal)).json();

// A plain link cannot carry a token, so once signed in the file is fetched and then handed over.
export function linkTo(url, text, isDownload, onError) {
  const follow = async (event) => {
    if (!sessionStorage.getItem(TOKEN)) return;
    event.preventDefault();
    try {
      const response = await request(url);
      const name = /filename="(.+)"/.exec(response.headers.get("Content-Disposition"))?.[1] ?? "answer.json";
      element("a", { href: URL.createObjectURL(await response.blob()), download: name }).click();
    } catch (error) {
      onError(error);
    }
  };
  return element("a", { href: url, onclick: follow, ...(isDownload && { download: "" }) }, text);
}

dialog.querySelector("form").onsubmit = submit;
find("#sign-out").onclick = async () => {
  const body = new URLSearchParams({ token: sessionStorage.getItem(TOKEN).replace("Bearer ", "") });
  sessionStorage.removeItem(TOKEN);
  await fetch(address("/oauth/revoke"), { method: "POST", body }).finally(() => location.reload());
};
showAccount();
