// Keeps a review's page in step with the review, so that old figures are never shown as current.

import { filter, signedOut } from "./page.js";

const BUSY_MILLISECONDS = 400;
const IDLE_MILLISECONDS = 10000;

const heading = () => document.getElementById("review-heading");
const stamp = ({ dataset }) => `${dataset.version} ${dataset.calculation}`;
let timer;
let turn = 0;

/** A page of ours as a document, or null if it cannot be had. */
export async function fetchPage(url) {
  const response = await fetch(url, { cache: "no-store", headers: { "X-Live-Regions": "only" } }).catch(() => null);
  if (!response?.ok || signedOut(response.url)) return null;
  return new DOMParser().parseFromString(await response.text(), "text/html");
}

function replace(region, fresh) {
  const open = [...region.querySelectorAll("details")].map((details) => details.open);
  const search = region.querySelector("[data-filter]")?.value;
  region.replaceWith(fresh);
  fresh.querySelectorAll("details").forEach((details, place) => (details.open = open[place] ?? details.open));
  const box = fresh.querySelector("[data-filter]");
  if (box && search) filter(Object.assign(box, { value: search }));
  htmx.process(fresh);
}

/** Replace each live region with its copy in a page, unless the user has typed in it. */
function take(page) {
  for (const region of document.querySelectorAll("[data-live]")) {
    const fresh = page.getElementById(region.id);
    if (fresh && !region.querySelector("form[data-dirty]") && !fresh.isEqualNode(region)) replace(region, fresh);
  }
}

/** Load this page again in place. `state` stands in for it where it cannot be loaded. */
export async function refresh(state = null) {
  const mine = ++turn;
  const url = location.href;
  const content = document.getElementById("content");
  const page = content.hasAttribute("data-live") ? await fetchPage(url) : null;
  const fresh = page ?? state ?? (await fetchPage(heading().dataset.url));
  if (mine !== turn) return;
  if (url !== location.href) return refresh();
  const version = (content.dataset.version ??= heading().dataset.version);
  if (fresh) take(fresh);
  const behind = content.isConnected && (!fresh || version !== heading().dataset.version);
  document.getElementById("behind").hidden = !behind;
  if (behind) content.classList.add("outdated");
  document.dispatchEvent(new CustomEvent("review-refreshed", { detail: { page } }));
  watch();
}

async function check() {
  const mine = turn;
  const state = document.hidden ? null : await fetchPage(heading().dataset.url);
  if (mine !== turn) return;
  if (state && stamp(state.getElementById("review-heading")) !== stamp(heading())) return refresh(state);
  if (state) take(state);
  watch();
}

function watch() {
  clearTimeout(timer);
  timer = setTimeout(check, heading().dataset.calculation === "pending" ? BUSY_MILLISECONDS : IDLE_MILLISECONDS);
}

document.addEventListener("visibilitychange", check);
addEventListener("focus", check);
addEventListener("pageshow", () => performance.getEntriesByType("navigation")[0]?.type === "back_forward" && check());
addEventListener("pageshow", (event) => event.persisted && check());
watch();
