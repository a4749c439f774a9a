// Marking a triangle's range in an upload's preview: a click on one corner, and then on the opposite one.

let firstCorner = null;

document.addEventListener("click", (event) => {
  const cell = event.target.closest?.(".marking tbody td");
  if (!cell) return;
  const isSecondClick = firstCorner?.closest("table") === cell.closest("table");
  mark(isSecondClick ? firstCorner : cell, cell);
  firstCorner = isSecondClick ? null : cell;
});

function mark(one, other) {
  const table = one.closest("table");
  const rising = (a, b) => a - b;
  const [top, bottom] = [one.parentElement.rowIndex, other.parentElement.rowIndex].sort(rising);
  const [left, right] = [one.cellIndex, other.cellIndex].sort(rising);
  for (const cell of table.querySelectorAll("tbody td")) {
    const row = cell.parentElement.rowIndex;
    cell.classList.toggle("read", row >= top && row <= bottom && cell.cellIndex >= left && cell.cellIndex <= right);
  }
  const letter = (column) => table.rows[0].cells[column].textContent;
  table.closest(".marking").querySelector("input").value = `${letter(left)}${top}:${letter(right)}${bottom}`;
}
