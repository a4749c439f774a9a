// Edits that are not saved yet. They are kept for this browser tab, and the server works out their effect.
//
//   stage([{figure, kind, value, formula}])  stages edits as one step; `value` is text, as it would be typed
//
// A button does the same with the list as JSON in `data-stage`.

import { refresh } from "./live.js";
import { on, signedOut, toast } from "./page.js";

const PREVIEW_MILLISECONDS = 100;
const MOST_STEPS = 50;
const NO_ANSWER = "The server did not answer, or you are signed out. Your edits are kept: try again.";

const bar = document.getElementById("staged");
const KEY = `edits ${bar?.dataset.user} ${bar?.dataset.saveUrl}`;
const part = (name) => bar.querySelector(`[data-${name}]`);
const pageVersion = () => Number(document.getElementById("review-heading").dataset.version);
const figureCells = () => [...document.querySelectorAll(".grid td[data-figure]")];

/** `steps` are the earlier lists of edits. `saves` are the versions saved here, and `tip` is the latest written here. */
let state = { edits: [], steps: [], saves: [], tip: 0, version: 0, reason: "" };
/** The server's word on the edits as they stand. */
let answer = {};
let timer;
let isPreviewing = false;
let beingSaved = null;
let writes = Promise.resolve();
const savedContent = new WeakMap();

export const canEdit = bar !== null;
export const stagedAt = (address) => state.edits.find((edit) => edit.figure === address);

/** `dropped` are addresses whose staged edits are taken back in the same step. */
export function stage(edits, dropped = []) {
  const replaced = new Set([...edits.map((edit) => edit.figure), ...dropped]);
  const kept = state.edits.filter((edit) => !replaced.has(edit.figure));
  if (!canEdit || (!edits.length && kept.length === state.edits.length)) return;
  if (!state.edits.length) state.version = Math.max(pageVersion(), state.tip);
  state.steps = [...state.steps.slice(-MOST_STEPS), state.edits];
  state.edits = [...kept, ...edits];
  changed();
}

function keep() {
  sessionStorage.setItem(KEY, JSON.stringify(state));
}

function changed() {
  answer = {};
  paint();
  keep();
  clearTimeout(timer);
  timer = setTimeout(preview, PREVIEW_MILLISECONDS);
}

async function post(url, fields) {
  // The cookie's token outlives a new sign-in; the one in the page does not.
  const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? bar.dataset.token;
  try {
    const response = await fetch(url, { method: "POST", body: new URLSearchParams(fields), headers: { "X-CSRFToken": token } });
    return response.ok && !signedOut(response.url) ? await response.json() : { error: NO_ANSWER };
  } catch {
    return { error: NO_ANSWER };
  }
}

/** One request at a time, so that fast typing does not queue calculations on a slow server. */
async function preview() {
  const { edits } = state;
  if (isPreviewing || !edits.length) return;
  isPreviewing = true;
  const shown = figureCells().map((cell) => cell.dataset.figure);
  const edited = edits.map((edit) => edit.figure);
  const fresh = await post(bar.dataset.previewUrl, { edits: JSON.stringify(edits), shown: shown.join("\n"), edited: edited.join("\n") });
  isPreviewing = false;
  if (edits !== state.edits) return preview();
  answer = { ...fresh, saveError: answer.saveError };
  paint();
}

function paintCell(cell, edit) {
  const address = cell.dataset.figure;
  const moved = answer.cells?.[address];
  cell.classList.toggle("staged", !!edit);
  cell.classList.toggle("would-move", !edit && moved !== undefined);
  cell.classList.toggle("refused", answer.figure === address);
  if (cell.querySelector(".cell-entry")) return;
  if (savedContent.has(cell)) cell.replaceChildren(...savedContent.get(cell));
  savedContent.delete(cell);
  const text = edit?.kind === "exclude" ? `× ${shownText(cell)}` : (moved ?? edit?.value);
  if (text === undefined) return;
  savedContent.set(cell, [...cell.childNodes]);
  const note = Object.assign(document.createElement("span"), { className: "unseen", textContent: " not saved" });
  cell.replaceChildren(Object.assign(document.createElement("span"), { className: "value", textContent: text }), note);
}

export const shownText = (cell) => (cell.querySelector(".value") ?? cell).textContent.trim();

export function paint() {
  if (!canEdit) return;
  const byFigure = new Map(state.edits.map((edit) => [edit.figure, edit]));
  for (const cell of figureCells()) paintCell(cell, byFigure.get(cell.dataset.figure));
  const count = state.edits.length;
  const problem = answer.saveError ?? answer.error;
  bar.hidden = count === 0;
  part("count").textContent = `${count} ${count === 1 ? "edit" : "edits"} not saved.`;
  part("effect").textContent = answer.error ? "" : [answer.effect ?? "Calculating…", ...(answer.warnings ?? []).slice(0, 1)].join(" ");
  part("problem").textContent = problem ?? "";
  part("problem").hidden = !problem;
  part("spread").hidden = !answer.maySpread;
  part("take-back").hidden = !answer.figure;
}

async function save(sent, reason) {
  // An earlier save may have taken some of them.
  const edits = sent.filter((edit) => state.edits.includes(edit));
  if (!edits.length) return;
  const reply = await post(bar.dataset.saveUrl, { edits: JSON.stringify(edits), reason, version: state.version });
  beingSaved = null;
  if (reply.error) {
    state.version = reply.version ?? state.version;
    answer.saveError = reply.error;
    keep();
    paint();
    if (reply.version) await refresh();
    return;
  }
  if (state.tip !== state.version) state.saves = [];
  state.saves.push(reply.version);
  state.tip = state.version = reply.version;
  // What was typed while the save was on its way stays staged.
  state.edits = state.edits.filter((edit) => !edits.includes(edit));
  state.steps = state.edits.length ? [[]] : [];
  if (bar.elements.why.value === reason) bar.elements.why.value = state.reason = "";
  keep();
  await refresh();
  toast(`Saved as version ${reply.version}. Ctrl+Z undoes it.`);
}

async function undoSave() {
  if (state.edits.length) return;
  if (!state.saves.length) return toast("There is nothing to undo here. The audit trail can restore any version.");
  const reply = await post(bar.dataset.undoUrl, { undone: state.saves.at(-1), version: state.tip });
  if (reply.error && reply.version) return toast("The review has changed since that save. Restore a version from the audit trail.", "error");
  if (reply.error) return toast(reply.error, "error");
  const undone = state.saves.pop();
  state.tip = reply.version;
  keep();
  await refresh();
  toast(`Version ${undone} is undone, by version ${reply.version}.`);
}

function undo() {
  if (!state.steps.length) return undoSave();
  state.edits = state.steps.pop();
  changed();
}

/** After any save that is on its way, so that Ctrl+Z undoes the last thing that was done. */
function inTurn(step) {
  writes = writes.then(step, step);
}

function goToCells() {
  document.querySelector('.grid [tabindex="0"]')?.focus();
}

function load() {
  state = JSON.parse(sessionStorage.getItem(KEY)) ?? state;
  bar.elements.why.value = state.reason;
  changed();
}

if (canEdit) {
  on("click", "[data-stage]", (button) => stage(JSON.parse(button.dataset.stage)));
  on("click", "#staged [data-spread]", () => {
    stage([{ ...stagedAt(answer.figure), kind: "spread" }]);
    bar.elements.why.focus();
  });
  on("click", "#staged [data-take-back]", () => {
    stage([], [answer.figure]);
    goToCells();
  });
  on("click", "#staged [data-discard]", () => {
    stage([], state.edits.map((edit) => edit.figure));
    goToCells();
  });
  on("input", "#staged input", (field) => {
    state.reason = field.value;
    keep();
  });
  on("submit", "#staged", (_, event) => {
    event.preventDefault();
    const [sent, reason] = [state.edits, bar.elements.why.value];
    goToCells();
    if (sent === beingSaved) return; // a double click must not answer the warning of a stale edit
    beingSaved = sent;
    inTurn(() => save(sent, reason));
  });
  document.addEventListener("keydown", (event) => {
    if (!(event.ctrlKey || event.metaKey) || event.shiftKey || event.altKey) return;
    if (event.key === "s" && state.edits.length) {
      event.preventDefault();
      bar.elements.why.focus();
    } else if (event.key === "z" && !event.repeat && !event.target.matches("input, textarea")) {
      event.preventDefault();
      inTurn(undo);
    }
  });
  document.addEventListener("review-refreshed", () => {
    answer = { saveError: answer.saveError };
    paint();
    preview();
  });
  addEventListener("pageshow", (event) => event.persisted && load());
  load();
}
