// The cells as a spreadsheet: typing, ranges, the clipboard, filling and deleting.

import { CELL, STEPS, cellAt, focusCell, move } from "./inspector.js";
import { on, toast } from "./page.js";
import { canEdit, paint, shownText, stage, stagedAt } from "./staging.js";

const VALUE_CELL = '.grid[role="grid"] td[data-figure]';

// The corners of the range are addresses, since a refresh replaces the cells.
let anchor = null;
let head = null;
let isExtending = false;
let isDragging = false;

const entry = Object.assign(document.createElement("input"), { className: "cell-entry", autocomplete: "off", ariaLabel: "New value" });
let entryAddress = null;

/** The range, as rows of cells. Some may hold no figure. */
function range() {
  const [from, to] = [anchor, head].map((address) => address && cellAt(address));
  if (!to) return [];
  if (from?.closest("table") !== to.closest("table")) return [[to]];
  const span = (first, second) => [Math.min(first, second), Math.max(first, second) + 1];
  const rows = [...to.closest("table").rows].slice(...span(from.parentElement.rowIndex, to.parentElement.rowIndex));
  return rows.map((row) => [...row.cells].slice(...span(from.cellIndex, to.cellIndex)));
}

function reach(cell, extending) {
  head = cell.dataset.figure;
  if (!extending || !anchor) anchor = head;
  shade();
}

function shade() {
  for (const cell of document.querySelectorAll(".in-range")) cell.classList.remove("in-range");
  if (anchor === head) return;
  for (const cell of range().flat()) cell.classList.add("in-range");
}

const valueEdit = (cell, value) => ({ figure: cell.dataset.figure, kind: "value", value });
const textOf = (cell) => stagedAt(cell.dataset.figure)?.value ?? shownText(cell);

// Typing

function startEntry(cell, text) {
  entryAddress = cell.dataset.figure;
  entry.value = text;
  cell.append(entry);
  entry.focus();
}

function endEntry(keepsText) {
  const figure = entryAddress;
  if (!figure) return;
  entryAddress = null;
  const value = entry.value.trim();
  if (document.activeElement === entry) focusCell(entry.parentElement);
  entry.remove();
  if (keepsText && value) stage([{ figure, kind: "value", value }]);
  else paint();
}

entry.addEventListener("keydown", (event) => {
  if ((event.ctrlKey || event.metaKey) && event.key === "s") return endEntry(true);
  event.stopPropagation();
  if (event.key === "Escape") return endEntry(false);
  const forward = event.shiftKey ? -1 : 1;
  const step = { ...STEPS, Enter: [forward, 0], Tab: [0, forward] }[event.key];
  if (!step) return;
  event.preventDefault();
  const cell = entry.parentElement;
  endEntry(true);
  move(cell, step, false);
});
entry.addEventListener("click", (event) => event.stopPropagation());
// A refresh takes the focus too, but gives it back before this looks.
entry.addEventListener("blur", () => setTimeout(() => document.activeElement !== entry && endEntry(true)));
addEventListener("pagehide", () => endEntry(true));
document.addEventListener("review-refreshed", () => {
  shade();
  const cell = entryAddress && cellAt(entryAddress);
  if (cell && !entry.isConnected) startEntry(cell, entry.value);
});

// Filling and deleting

/** From the range's first row or column; where it has only one, from the cells above it or to its left. */
function fill(down) {
  const rows = range();
  const edits = [];
  const isThin = (down ? rows : rows[0]).length === 1;
  for (const row of rows) {
    row.forEach((cell, column) => {
      let source = down ? rows[0][column] : row[0];
      if (isThin) source = down ? cell.parentElement.previousElementSibling?.cells[cell.cellIndex] : cell.previousElementSibling;
      if (source === cell || !cell.matches(VALUE_CELL) || !source?.matches(VALUE_CELL)) return;
      if (textOf(source)) edits.push(valueEdit(cell, textOf(source)));
    });
  }
  stage(edits);
}

function clear() {
  const cells = range().flat().filter((cell) => cell.matches(VALUE_CELL));
  const saved = cells.filter((cell) => cell.matches(".selected, .excluded"));
  const addresses = cells.map((cell) => cell.dataset.figure);
  stage(saved.map((cell) => ({ figure: cell.dataset.figure, kind: "clear" })), addresses);
}

on("keydown", VALUE_CELL, (cell, event) => {
  const modified = event.ctrlKey || event.metaKey;
  if (!canEdit || event.altKey || event.target === entry) return;
  if (modified && ["d", "r"].includes(event.key)) fill(event.key === "d");
  else if (modified) return;
  else if (["Delete", "Backspace"].includes(event.key)) clear();
  else if (event.key === "F2") startEntry(cell, textOf(cell));
  else if (/^[\d.+nN-]$/.test(event.key)) startEntry(cell, event.key);
  else return;
  event.preventDefault();
});

// Ranges

addEventListener("keydown", (event) => (isExtending = event.shiftKey && event.key in STEPS && event.target !== entry), { capture: true });
on("focusin", CELL, (cell) => cell.dataset.figure !== head && reach(cell, isExtending));
on("mousedown", VALUE_CELL, (cell, event) => {
  if (event.button !== 0 || event.target.closest("input, button, a")) return;
  endEntry(true);
  getSelection().removeAllRanges();
  isExtending = false;
  isDragging = true;
  reach(cell, event.shiftKey);
  focusCell(cell);
});
on("mouseover", VALUE_CELL, (cell, event) => {
  if (!isDragging || event.buttons !== 1) return;
  reach(cell, true);
  focusCell(cell);
});
addEventListener("mouseup", () => (isDragging = false));

// The clipboard

const isOnCell = () => document.activeElement.matches(VALUE_CELL);

document.addEventListener("copy", (event) => {
  if (!isOnCell() || !getSelection().isCollapsed) return;
  event.preventDefault();
  const lines = range().map((row) => row.map(textOf).join("\t"));
  event.clipboardData.setData("text/plain", lines.join("\r\n").replaceAll("−", "-"));
});

document.addEventListener("paste", (event) => {
  if (!canEdit || !isOnCell()) return;
  event.preventDefault();
  const lines = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "").split(/\r?\n/);
  let block = lines.map((line) => line.split("\t"));
  const chosen = range();
  if (block.flat().length === 1) block = chosen.map((row) => row.map(() => lines[0]));

  const corner = chosen[0][0];
  const { rows } = corner.closest("table");
  const edits = [];
  for (const [down, texts] of block.entries()) {
    for (const [right, text] of texts.entries()) {
      if (!text.trim()) continue;
      const cell = rows[corner.parentElement.rowIndex + down]?.cells[corner.cellIndex + right];
      if (!cell?.matches(VALUE_CELL)) return toast(`Nothing was pasted: “${text}” would land where there is no figure.`, "error");
      edits.push(valueEdit(cell, text.trim()));
    }
  }
  stage(edits);
});

if (isOnCell()) reach(document.activeElement, false);
