// What every page does: messages, search boxes, copying, and keeping what was typed.

const TOAST_MILLISECONDS = 5000;

export function toast(message, level = "") {
  const note = Object.assign(document.createElement("div"), { className: `toast ${level}`, textContent: message });
  document.querySelector(".toasts").replaceChildren(note);
  setTimeout(() => note.remove(), TOAST_MILLISECONDS * (level === "error" ? 3 : 1));
}

/** Listen for an event on any element that matches, now or later. */
export function on(type, selector, handle) {
  document.addEventListener(type, (event) => {
    const element = event.target.closest?.(selector);
    if (element) handle(element, event);
  });
}

for (const note of document.querySelectorAll(".toast")) setTimeout(() => note.remove(), TOAST_MILLISECONDS);

// Requests by htmx

const SIGNED_OUT = "You have been signed out, and nothing was saved. Sign in in another tab, then try again here.";
export const signedOut = (url) => new URL(url, location.href).pathname === "/sign-in/";

document.addEventListener("htmx:configRequest", ({ detail }) => {
  // The cookie's token outlives a new sign-in; the one in the form does not.
  const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1];
  if (token && detail.verb !== "get") detail.parameters.csrfmiddlewaretoken = token;
});
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (!signedOut(detail.xhr.responseURL)) return;
  detail.shouldSwap = false;
  toast(SIGNED_OUT, "error");
});
document.addEventListener("htmx:sendError", () => toast("The server did not answer. Try again.", "error"));
document.addEventListener("htmx:responseError", ({ detail }) => {
  const page = new DOMParser().parseFromString(detail.xhr.responseText, "text/html");
  toast(page.querySelector("main p")?.textContent || `The server answered ${detail.xhr.status}. Try again.`, "error");
});
document.addEventListener("htmx:load", ({ target }) => {
  const link = target.querySelector?.("[data-start-download]");
  link?.removeAttribute("data-start-download");
  link?.click();
});

// Forms

on("input", "form:not([role=search])", (form, { target }) => {
  form.toggleAttribute("data-dirty", true);
  const unchanged = target.selectedOptions ? target.selectedOptions[0]?.defaultSelected : target.value === target.defaultValue;
  target.toggleAttribute("data-changed", !unchanged);
});
on("change", "form[data-limit] input[type=file]", (input) => {
  // Refused here, so that nobody waits for gigabytes to be sent first.
  const limit = Number(input.form.dataset.limit);
  const tooLarge = `The file is above the limit of ${Math.floor(limit / 2 ** 20).toLocaleString()} MB. Save it as Parquet, or leave out what is not used.`;
  input.setCustomValidity(input.files[0]?.size > limit ? tooLarge : "");
  if (input.validationMessage === tooLarge) toast(tooLarge, "error");
});
on("change", "[data-submit]", (input) => input.files.length && input.form.requestSubmit());
on("submit", "form[data-guard]", (form) => form.removeAttribute("data-guard"));
on("submit", "form[enctype]", () => toast("Uploading…"));
addEventListener("beforeunload", (event) => {
  if (document.querySelector("form[data-guard][data-dirty]")) event.preventDefault();
});
on("click", "[data-add-row]", (button) => {
  const template = button.parentElement.previousElementSibling;
  const row = template.content.firstElementChild.cloneNode(true);
  template.before(row);
  row.querySelector("input").focus();
});

// Search boxes that filter a list as one types

export function filter(box) {
  const list = document.querySelector(box.dataset.filter);
  const words = box.value.toLowerCase().split(/\s+/).filter(Boolean);
  for (const item of list.querySelectorAll("[data-search]")) {
    item.hidden = !words.every((word) => item.dataset.search.includes(word));
  }
  for (const group of list.querySelectorAll("[data-group]")) {
    group.hidden = !group.querySelector("[data-search]:not([hidden])");
    if (group.matches("details")) group.open = words.length > 0 || !!group.querySelector("[aria-current]");
  }
  const noMatch = list.querySelector("[data-no-match]");
  if (noMatch) noMatch.hidden = !!list.querySelector("[data-search]:not([hidden])");
}

on("input", "[data-filter]", filter);
on("keydown", "[data-filter]", (box, event) => {
  const first = document.querySelector(`${box.dataset.filter} a[data-search]:not([hidden])`);
  if (event.key !== "Enter" || !first) return;
  event.preventDefault(); // Without a match in the list, the box's form goes on to the full search.
  first.click();
});
document.addEventListener("keydown", (event) => {
  const box = document.querySelector("input[type=search]");
  if (event.key !== "/" || !box || event.target.matches("input, textarea, select")) return;
  event.preventDefault();
  box.select();
  box.focus();
});
document.querySelector(".finder [aria-current]")?.scrollIntoView({ block: "center" });

// Copying an exhibit

async function copy(text) {
  if (navigator.clipboard) return navigator.clipboard.writeText(text);
  // A server reached over plain HTTP has no clipboard API.
  const area = Object.assign(document.createElement("textarea"), { value: text, className: "unseen" });
  document.body.append(area);
  area.select();
  const copied = document.execCommand("copy");
  area.remove();
  if (!copied) throw new Error("The browser refused to copy.");
}

on("click", "[data-copy-text]", (button) =>
  copy(document.querySelector(button.dataset.copyText).textContent).then(
    () => toast("Copied."),
    () => toast("It could not be copied. Select it, and copy it yourself.", "error"),
  ),
);

on("click", "[data-copy]", async (button) => {
  try {
    const response = await fetch(button.dataset.copy);
    if (!response.ok || response.redirected) throw new Error(response.statusText);
    await copy(await response.text());
    if (button.closest(".outdated")) toast("Copied, but these figures are out of date.", "error");
    else toast("Copied. Percentages paste as fractions: 6.8% is 0.068.");
  } catch {
    toast("It could not be copied. Load the page afresh, and allow it to use the clipboard.", "error");
  }
  button.focus();
});
