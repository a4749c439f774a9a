// A formula in its two forms: stored, with references in braces, and shown, with the figures' names in brackets.

const STORED_REFERENCE = /\{[^{}]*\}|\bCOMPUTED\b/gi;
const SHOWN_NAME = /\[[^[\]]*\]/g;

/** `names` holds the bracketed name of each reference. Two references never get the same one. */
export function addName(names, reference, name) {
  if (reference in names) return names[reference];
  const plain = name.replaceAll("[", "(").replaceAll("]", ")").replace(/\s+/g, " ");
  const taken = Object.values(names);
  let shown = `[${plain}]`;
  for (let number = 2; taken.includes(shown); number++) shown = `[${plain} (${number})]`;
  names[reference] = shown;
  return shown;
}

export function toShown(stored, names) {
  return stored.replace(STORED_REFERENCE, (reference) => names[reference] ?? reference);
}

/** A name that has been altered stays as it is, for the server to point at. */
export function toStored(shown, names) {
  const references = new Map(Object.entries(names).map(([reference, name]) => [name, reference]));
  return shown.replace(SHOWN_NAME, (name) => references.get(name) ?? name);
}

/** The server points at a place in the stored formula. This points at the same place in the shown one. */
export function withShownPlace(message, stored, names) {
  return message.replace(/at character ([\d,]+), where it reads '(.*?)'\./, (whole, number, quoted) => {
    const at = Number(number.replaceAll(",", "")) - 1;
    if (!stored.startsWith(quoted, at)) return whole; // it is about another formula
    const shownAt = toShown(stored.slice(0, at), names).length;
    return `at character ${shownAt + 1}, where it reads '${toShown(stored.slice(at), names).slice(0, 40)}'.`;
  });
}

/** The start and end of the name that a position is inside, or null. */
export function nameAround(shown, position) {
  for (const match of shown.matchAll(SHOWN_NAME)) {
    const end = match.index + match[0].length;
    if (match.index < position && position < end) return [match.index, end];
  }
  return null;
}

/** The function of which an argument starts at the end of this text, if one does. */
export function openFunction(shown) {
  let text = shown.replace(SHOWN_NAME, "0");
  const closed = /\w*\([^()]*\)/;
  while (closed.test(text)) text = text.replace(closed, "0");
  return text.match(/(\w+)\s*\((?:[^()]*,)?\s*$/)?.[1] ?? "";
}
