// Keeps an open page of the status site up to date, and honest when it cannot be.
// Every page works without this.
"use strict";

const PATIENCE_MS = 15000;
const LONGEST_WAIT_MS = 30000;
const page = () => document.getElementById("page");
let drawnAt = Date.now();
let drawnFor = location.search;
let lastText = "";
let asked = 0; // only the answer to the latest question may be shown

function ago(seconds) {
  const minutes = Math.floor(seconds / 60);
  if (minutes < 120) return `${minutes} min ago`;
  return minutes < 2880 ? `${Math.floor(minutes / 60)} h ago` : `${Math.floor(minutes / 1440)} days ago`;
}

function showAge() {
  const age = document.getElementById("age");
  if (age) age.textContent = ago(Number(age.dataset.seconds) + Math.max(0, Date.now() - drawnAt) / 1000);
}

// Make `old` like `fresh`, but leave `kept` in the document, so that it keeps its focus and caret.
function graft(old, fresh, kept) {
  if (old === kept) return;
  const path = [...old.children].find((child) => child.contains(kept));
  const twin = [...fresh.children].find((child) => child.id === kept.id || child.querySelector(`#${kept.id}`));
  const nodes = [...fresh.childNodes];
  old.className = fresh.className;
  for (const node of [...old.childNodes]) if (node !== path) node.remove();
  path.before(...nodes.slice(0, nodes.indexOf(twin)));
  path.after(...nodes.slice(nodes.indexOf(twin) + 1));
  graft(path, twin, kept);
}

// Put a newly fetched page in this one's place, and keep what the visitor has opened or typed.
function swap(fetched, formInUse) {
  const old = page();
  const fresh = document.adoptNode(fetched.getElementById("page"));
  const twin = (element) => (element.id ? fresh.querySelector(`#${CSS.escape(element.id)}`) : null);
  for (const fold of old.querySelectorAll("details[open]")) twin(fold)?.setAttribute("open", "");
  for (const field of old.querySelectorAll("input[id], select[id]")) {
    if (twin(field)) twin(field).value = field.value;
  }
  if (formInUse && twin(formInUse)) {
    graft(old, fresh, formInUse);
  } else {
    const focusable = "a:not([tabindex]), button, input[id], select, summary";
    const focused = [...old.querySelectorAll(focusable)].indexOf(document.activeElement);
    const sameId = twin(document.activeElement);
    old.replaceWith(fresh);
    (sameId ?? fresh.querySelectorAll(focusable)[focused])?.focus({ preventScroll: true });
  }
  document.title = fetched.title;
  drawnAt = Date.now();
  drawnFor = location.search;
}

async function load(address) {
  const reply = await fetch(address, { cache: "no-store", signal: AbortSignal.timeout(PATIENCE_MS) });
  const text = await reply.text();
  const fetched = new DOMParser().parseFromString(text, "text/html");
  if (!fetched.getElementById("page")) throw new Error(`HTTP ${reply.status}`);
  return { text, fetched, address: reply.url };
}

function markUnreachable() {
  page().classList.add("faded", "unreachable");
  document.title = "Out of date · dartwatch";
  lastText = "";
}

async function refresh() {
  const question = ++asked;
  try {
    const { text, fetched } = await load(location.href);
    if (question !== asked || text === lastText) return;
    const top = scrollY;
    swap(fetched, drawnFor === location.search && document.activeElement.closest("form"));
    scrollTo(0, top);
    lastText = text;
  } catch {
    if (question === asked) markUnreachable();
  }
}

async function keepFresh() {
  const half = 500 * Number(page().dataset.every);
  await new Promise((done) => setTimeout(done, Math.min(LONGEST_WAIT_MS, Math.max(1000, half))));
  await refresh();
  keepFresh();
}

// Show this page under another what-if, with the part that the visitor is reading held still.
async function suppose(address) {
  const headings = () => [...page().querySelectorAll("h2[id], tr[id], .watch")];
  const held = scrollY > 0 && headings().findLast((h) => h.getBoundingClientRect().top < innerHeight / 2);
  const [top, offset] = [scrollY, held && held.getBoundingClientRect().top];
  try {
    const loaded = await load(address);
    asked++;
    history.pushState(null, "", loaded.address);
    swap(loaded.fetched);
    const again = held && document.getElementById(held.id);
    scrollTo(0, again ? scrollY + again.getBoundingClientRect().top - offset : top);
    lastText = loaded.text;
  } catch {
    location.assign(address);
  }
}

function askAbout(event, map) {
  const [west, east, south, north] = map.dataset.frame.split(" ").map(Number);
  const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(map.getScreenCTM().inverse());
  const { width, height } = map.viewBox.baseVal;
  const lon = ((west + ((east - west) * point.x) / width + 540) % 360) - 180;
  const lat = north - ((north - south) * point.y) / height;
  const form = document.getElementById("quake");
  form.elements.lat.value = Math.abs(lat).toFixed(1) + (lat < 0 ? "S" : "N");
  form.elements.lon.value = Math.abs(lon).toFixed(1) + (lon < 0 ? "W" : "E");
  form.requestSubmit();
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[data-keep-place]");
  const map = event.target.closest(".pick svg[data-frame]");
  if (link && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
    event.preventDefault();
    suppose(link.href);
  } else if (map) {
    askAbout(event, map);
  }
});
document.addEventListener("visibilitychange", () => document.hidden || refresh());
addEventListener("popstate", refresh);
addEventListener("beforeprint", () => document.querySelectorAll(".watch").forEach((fold) => (fold.open = true)));

document.documentElement.classList.add("scripted");
setInterval(showAge, 5000);
keepFresh();
