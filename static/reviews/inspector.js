// An exhibit's cells and the panel beside them, by mouse and by keyboard.

import { openFormula } from "./formula_editor.js";
import { fetchPage, refresh } from "./live.js";
import { on, toast } from "./page.js";

export const CELL = ".grid [data-figure]";
export const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const FOLLOW_MILLISECONDS = 200;

const panel = document.getElementById("inspector");
const inspected = () => (panel.hidden ? null : panel.querySelector("[data-address]").dataset.address);
export const cellAt = (address) => document.querySelector(`.grid [data-figure="${CSS.escape(address)}"]`);
let lastCell = null;
let turn = 0;
let following;

/** Each grid is one stop for the Tab key. */
function makeStop(cell) {
  cell.closest(".grid").querySelector('[tabindex="0"]')?.removeAttribute("tabindex");
  cell.tabIndex = 0;
}

export function focusCell(cell) {
  makeStop(cell);
  lastCell = cell.dataset.figure;
  cell.focus();
}

/** Outline the panel's figure, and shade the cells that its formula reads. */
function mark() {
  for (const cell of document.querySelectorAll(".grid [aria-selected], .grid .feeds-it")) {
    cell.removeAttribute("aria-selected");
    cell.classList.remove("feeds-it");
  }
  if (panel.hidden) return;
  cellAt(inspected())?.setAttribute("aria-selected", "true");
  for (const link of panel.querySelectorAll(".working [data-inspect]")) cellAt(link.dataset.inspect)?.classList.add("feeds-it");
}

function prepare() {
  for (const grid of document.querySelectorAll(".grid:not(:has([tabindex]))")) {
    const first = grid.querySelector("tbody [data-figure]");
    if (first) makeStop(first);
  }
  mark();
}

function remember(address) {
  const url = new URL(location);
  if (address) url.searchParams.set("figure", address);
  else url.searchParams.delete("figure");
  history.replaceState(null, "", url);
}

async function inspect(address) {
  clearTimeout(following);
  const mine = ++turn;
  if (address === inspected()) return true;
  const page = await fetchPage(`${panel.dataset.url}?figure=${encodeURIComponent(address)}`);
  if (mine !== turn) return false;
  if (!page) {
    toast("That figure could not be opened. Load the page afresh.", "error");
    return false;
  }
  // The panel's form is for its own version, so the exhibit beside it must not be an older one.
  const newer = page.querySelector("[data-address]").dataset.version !== document.getElementById("review-heading").dataset.version;
  panel.replaceChildren(...page.body.children);
  panel.hidden = false;
  panel.scrollTop = 0;
  htmx.process(panel);
  remember(address);
  mark();
  cellAt(address)?.scrollIntoView({ block: "nearest", inline: "nearest" });
  if (newer) await refresh();
  return true;
}

function close() {
  turn++;
  panel.hidden = true;
  panel.replaceChildren();
  remember(null);
  mark();
  const cell = lastCell && cellAt(lastCell);
  if (cell) focusCell(cell);
}

function focusPanel() {
  const fields = [...panel.querySelectorAll("[data-selection] :is([type=text], textarea)")];
  (fields.find((field) => field.offsetParent) ?? panel.querySelector("h2")).focus();
}

function enterValue(text) {
  const form = document.querySelector("[data-selection]");
  if (!form) return;
  form.querySelector("[name=kind][value=value]").checked = true;
  form.elements.value.value = text;
  form.elements.value.focus();
  form.elements.value.dispatchEvent(new Event("input", { bubbles: true }));
}

function chooseFormula(form, formula) {
  form.elements.formula.value = formula;
  for (const button of form.querySelectorAll("[data-formula]")) {
    button.setAttribute("aria-pressed", button.dataset.formula === formula);
  }
}

function neighbor(cell, [down, right]) {
  const { rows } = cell.closest("table");
  let [row, column] = [cell.parentElement.rowIndex, cell.cellIndex];
  for (let next = cell; next; ) {
    next = rows[(row += down)]?.cells[(column += right)];
    if (next?.dataset.figure) return next;
  }
  return cell;
}

export function move(cell, step, toEnd) {
  let next = neighbor(cell, step);
  while (toEnd && next !== cell) [cell, next] = [next, neighbor(next, step)];
  focusCell(next);
  clearTimeout(following);
  if (!panel.hidden && !panel.querySelector("[data-dirty]")) {
    following = setTimeout(() => inspect(next.dataset.figure), FOLLOW_MILLISECONDS);
  }
}

on("click", CELL, (cell) => {
  focusCell(cell);
  inspect(cell.dataset.figure);
});
on("keydown", CELL, async (cell, event) => {
  const modified = event.ctrlKey || event.metaKey;
  if (event.altKey) return;
  if (event.key in STEPS) {
    event.preventDefault();
    move(cell, STEPS[event.key], modified);
  } else if (event.key === "Enter" || event.key === " ") {
    event.preventDefault();
    if (await inspect(cell.dataset.figure)) focusPanel();
  } else if (event.key === "=" && !modified) {
    event.preventDefault();
    openFormula(cell.dataset.figure);
  }
});
on("click", "[data-inspect]", async (link, event) => {
  if (event.ctrlKey || event.metaKey || event.shiftKey || !cellAt(link.dataset.inspect)) return;
  event.preventDefault();
  lastCell = link.dataset.inspect;
  if (await inspect(lastCell)) panel.querySelector("h2").focus();
});
on("click", "[data-close]", close);
document.addEventListener("formula-opened", () => {
  clearTimeout(following);
  close();
});
document.addEventListener("keydown", (event) => event.key === "Escape" && !panel.hidden && close());

// The selection form

on("click", "[data-value]", (button) => {
  const { reason } = button.form.elements;
  if (["", reason.dataset.suggested].includes(reason.value)) reason.value = reason.dataset.suggested = button.dataset.reason;
  enterValue(button.dataset.value);
  chooseFormula(button.form, button.dataset.formula);
});
on("keydown", "[data-selection] [name=value]", (field, event) => {
  if (event.key !== "=" || field.value || panel.hidden) return;
  event.preventDefault();
  openFormula(inspected(), "selection");
});
// A number that is typed over a fit or an average stands by itself.
on("input", "[data-selection] [name=value]", (field) => chooseFormula(field.form, ""));
on("input", "[data-selection]", (form, { target }) => {
  if (target.name === "reason") return;
  const preview = form.querySelector(".preview");
  preview.setAttribute("aria-busy", "true");
  htmx.trigger(preview, "preview");
});
on("htmx:beforeRequest", ".preview", (preview, event) => {
  if (preview.closest("form.htmx-request")) event.preventDefault(); // it would only hold up the save
});
on("htmx:afterRequest", ".preview", (preview) => preview.removeAttribute("aria-busy"));
on("htmx:afterSwap", ".preview", (preview) => {
  if (preview.closest("form[data-dirty]")) preview.scrollIntoView({ block: "nearest" });
});
on("keydown", "[data-selection] textarea", (area, event) => {
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  area.form.requestSubmit();
});
on("htmx:afterSettle", "[data-selection]", (form, { target }) => {
  if (target !== form) return;
  (form.querySelector("[aria-invalid]") ?? form.querySelector(".primary")).focus();
  if (form.querySelector("[role=alert]")) refresh();
});

document.addEventListener("review-saved", async ({ target, detail }) => {
  const form = target.closest("form");
  form?.removeAttribute("data-dirty");
  form?.reset();
  await refresh();
  toast(detail.message);
});
document.addEventListener("review-refreshed", ({ detail: { page } }) => {
  if (page?.getElementById("inspector").hidden && !panel.hidden && !panel.querySelector("[data-dirty]")) close();
  const preview = panel.querySelector("form[data-dirty]:not(:has([role=alert])) .preview");
  if (preview) htmx.trigger(preview, "preview");
  prepare();
  const cell = lastCell && cellAt(lastCell);
  if (cell && document.activeElement === document.body) focusCell(cell);
});

prepare();
const opened = inspected() && cellAt(inspected());
if (opened) {
  focusCell(opened);
  opened.scrollIntoView({ block: "center", inline: "nearest" });
}
