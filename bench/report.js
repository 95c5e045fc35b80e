// A click on a heading sorts the table by that column. A second click reverses the order.
const collator = new Intl.Collator("en", { numeric: true });

// A cell that starts with a number sorts by that number. All other cells come first, by their text.
function sortKey(row, column) {
  const text = row.cells[column].textContent;
  const startsWithNumber = /^-?[\d.]+([ *+]|$)/.test(text);
  return { row, text, number: startsWithNumber ? parseFloat(text) : -Infinity };
}

function compareKeys(a, b) {
  if (a.number !== b.number) {
    return a.number - b.number;
  }
  return collator.compare(a.text, b.text);
}

function sortBy(heading) {
  const descending = heading.getAttribute("aria-sort") === "ascending";
  for (const other of heading.parentElement.children) {
    other.removeAttribute("aria-sort");
  }
  heading.setAttribute("aria-sort", descending ? "descending" : "ascending");

  const body = heading.closest("table").tBodies[0];
  const keys = Array.from(body.rows, (row) => sortKey(row, heading.cellIndex));
  keys.sort((a, b) => (descending ? compareKeys(b, a) : compareKeys(a, b)));
  body.replaceChildren();
  for (const key of keys) {
    body.append(key.row);
  }
}

for (const button of document.querySelectorAll("th button")) {
  button.addEventListener("click", () => sortBy(button.parentElement));
}
