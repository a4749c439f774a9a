// The formula editor. While it is open, a cell that is clicked goes into the formula, on whichever page of the review.
//
//   openFormula(address, defines)  opens it for a figure or a column; `defines` is "selection" to insist on one
//   isEditingFormula()             whether it is open
//   pickCell(address, fixed)       adds a reference at the caret; a click, or Enter, on a cell does this by itself
//   closeFormula()                 drops the formula in progress
//
// It sends the event "formula-opened" to the document. A button with `data-formula-for` opens it too.

import { addName, nameAround, openFunction, toShown, toStored, withShownPlace } from "./formula_text.js";
import { fetchPage } from "./live.js";
import { on, toast } from "./page.js";

const CELL = ".grid [data-figure]";

const editor = document.getElementById("formula-editor");
const DRAFT_KEY = `formula ${editor?.dataset.user} ${editor?.dataset.url}`;
const form = () => editor.querySelector("form");
const field = () => document.getElementById("formula-text");
const cellAt = (address) => document.querySelector(`.grid [data-figure="${CSS.escape(address)}"]`);

/** The formula in progress. It is kept for this tab, so that it outlasts the page. */
let draft = null;
let opener = null;
// Clicks and keys wait their turn, so that they reach the formula in the order that they were made.
let queue = Promise.resolve();
let waiting = 0;

function inTurn(step) {
  waiting++;
  queue = queue
    .then(step)
    .catch(() => toast("The server did not answer. Try again.", "error"))
    .finally(() => waiting--);
  return queue;
}

export const isEditingFormula = () => draft !== null;

export function openFormula(address, defines = "") {
  if (!editor) return;
  if (draft && field()?.value.trim() && draft.isChanged) {
    toast("Save or cancel the formula that is open first.", "error");
    field().focus();
    return;
  }
  opener = document.activeElement;
  draft = { target: address, defines, names: {}, picked: [] };
  return inTurn(load);
}

export function closeFormula() {
  draft = null;
  sessionStorage.removeItem(DRAFT_KEY);
  editor.hidden = true;
  editor.replaceChildren();
  markCells();
  (opener?.isConnected ? opener : firstStop())?.focus();
}

export function pickCell(address, fixed = false) {
  return inTurn(async () => {
    if (!draft) return;
    const before = field().value.slice(0, field().selectionStart);
    const query = new URLSearchParams({ target: draft.target, defines: draft.defines, picked: address, function: openFunction(before) });
    if (fixed) query.set("fixed", "yes");
    const response = await fetch(`${form().dataset.referenceUrl}?${query}`);
    const { reference, name } = await response.json();
    if (!draft) return;
    draft.picked.push([address, reference]);
    insertName(addName(draft.names, reference, name));
  });
}

async function load() {
  const mine = draft;
  if (!mine) return;
  const page = await fetchPage(`${editor.dataset.url}?${new URLSearchParams({ target: mine.target, defines: mine.defines })}`);
  if (mine !== draft) return;
  if (!page) {
    closeFormula();
    toast("The formula could not be opened. Its figure may be gone: load the page afresh.", "error");
    return;
  }
  editor.replaceChildren(...page.body.children);
  editor.hidden = false;
  htmx.process(editor);
  document.dispatchEvent(new CustomEvent("formula-opened"));
  fill();
}

/** Put the draft into a form that has just come from the server. */
function fill() {
  const { elements, dataset } = form();
  for (const [reference, name] of Object.entries(JSON.parse(dataset.names))) addName(draft.names, reference, name);
  draft.target = elements.target.value;
  draft.defines = elements.defines.value;
  field().value = draft.text ?? toShown(elements.formula.value, draft.names);
  elements.reason.value = draft.reason ?? "";
  if (draft.figure) elements.figure.value = draft.figure;
  field().focus();
  field().setSelectionRange(...(draft.caret ?? [field().value.length, field().value.length]));
  keep();
  const refusal = form().querySelector("[role=alert].error");
  if (refusal) pointAtShownText(refusal);
  else preview();
}

function pointAtShownText(region) {
  const texts = document.createTreeWalker(region, NodeFilter.SHOW_TEXT);
  while (draft && texts.nextNode()) {
    texts.currentNode.data = withShownPlace(texts.currentNode.data, form().elements.formula.value, draft.names);
  }
}

function keep() {
  if (!draft || !form()) return;
  const { elements } = form();
  elements.formula.value = toStored(field().value, draft.names);
  draft.text = field().value;
  draft.caret = [field().selectionStart, field().selectionEnd];
  draft.reason = elements.reason.value;
  draft.figure = elements.figure?.value;
  sessionStorage.setItem(DRAFT_KEY, JSON.stringify(draft));
  markCells();
}

function preview() {
  const region = form().querySelector(".preview");
  if (!field().value.trim()) return region.replaceChildren();
  region.setAttribute("aria-busy", "true");
  htmx.trigger(region, "preview");
}

function markCells() {
  const inFormula = (draft?.picked ?? []).filter(([, reference]) => draft.text.includes(draft.names[reference]));
  for (const cell of document.querySelectorAll(".grid :is(.picked, .defined)")) cell.classList.remove("picked", "defined");
  for (const [address] of inFormula) cellAt(address)?.classList.add("picked");
  if (draft) cellAt(draft.target)?.classList.add("defined");
}

function insert(text, start = field().selectionStart, end = field().selectionEnd) {
  field().focus();
  field().setRangeText(text, start, end, "end");
  field().dispatchEvent(new Event("input", { bubbles: true }));
}

/** As in a spreadsheet, a second click with no operator between takes the place of the first. */
function insertName(name) {
  const { value, selectionStart, selectionEnd } = field();
  const replaced = selectionStart === selectionEnd && (nameAround(value, selectionStart) ?? nameAround(value, selectionStart - 1));
  insert(name, ...(replaced || []));
}

const firstStop = () => document.querySelector('.grid [tabindex="0"]');

function goToCells() {
  (firstStop() ?? document.querySelector(".finder input, #main")).focus();
}

/** These come before the page's own listeners, which would inspect the cell or type a value into it. */
function whileEditing(type, handle) {
  const listener = (event) => {
    if (!draft || !handle(event)) return;
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  addEventListener(type, listener, { capture: true });
}

// The caret stays in the formula, and Shift selects no text.
whileEditing("mousedown", (event) => event.target.closest?.(CELL));
whileEditing("click", (event) => {
  const cell = event.target.closest?.(CELL);
  return cell && pickCell(cell.dataset.figure, event.shiftKey);
});
whileEditing("keydown", (event) => {
  const cell = event.target.closest?.(CELL);
  const isTyped = event.key.length === 1 && !(event.ctrlKey || event.metaKey || event.altKey);
  if (cell && event.key === "Enter") return pickCell(cell.dataset.figure, event.shiftKey);
  if (isTyped && waiting && (cell || event.target === field())) return inTurn(() => draft && insert(event.key));
  if (isTyped && cell && event.key !== "/") return inTurn(() => insert(event.key));
  if (!field() || !(event.key === "F2" || event.key === "Escape")) return false;
  if (!editor.contains(event.target)) field().focus();
  else if (event.key === "F2") goToCells();
  else closeFormula();
  return true;
});

on("click", "[data-formula-for]", (button) => openFormula(button.dataset.formulaFor, button.dataset.defines));
on("click", "[data-cancel-formula]", closeFormula);
on("click", "[data-go-to-cells]", goToCells);
on("click", "[data-formula-form] [data-insert]", (button) => insertName(draft.names[button.dataset.insert]));
on("click", "[data-of-column]", async (button) => {
  insert(`${button.dataset.ofColumn}(`);
  await pickCell(draft.target.replace("/total/", "/*/"));
  insert(")");
});
on("input", "[data-formula-form]", (_, { target }) => {
  draft.isChanged = true;
  keep();
  if (target === field() || target.name === "figure") preview();
});
on("keydown", "#formula-text", (area, event) => {
  // A name is deleted whole, since part of one stands for nothing.
  const step = { Backspace: -1, Delete: 1 }[event.key];
  if (!step || area.selectionStart !== area.selectionEnd) return;
  const name = nameAround(area.value, area.selectionStart + step / 2);
  if (name) area.setSelectionRange(...name);
});
on("keydown", "[data-formula-form] textarea", (area, event) => {
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  const { reason } = area.form.elements;
  const needsReason = draft.defines === "selection" && !reason.value.trim();
  if (needsReason && area !== reason) reason.focus();
  else inTurn(() => form()?.requestSubmit());
});
on("htmx:beforeOnLoad", "[data-formula-form]", (_, { detail }) => {
  if (!detail.xhr.getResponseHeader("HX-Redirect")) return;
  draft = null; // it is saved
  sessionStorage.removeItem(DRAFT_KEY);
});
on("htmx:afterSettle", "[data-formula-form]", (fresh, { target }) => target === fresh && fill());
on("htmx:afterSwap", "[data-formula-form] .preview", (region, { target }) => target === region && pointAtShownText(region));
document.addEventListener("review-refreshed", markCells);
addEventListener("pagehide", keep);

// Also when the Back button brings a page back as it was left, with a formula that has since moved on.
addEventListener("pageshow", () => {
  if (!editor) return;
  draft = JSON.parse(sessionStorage.getItem(DRAFT_KEY));
  if (draft) inTurn(load);
  else if (!editor.hidden) closeFormula();
});
