// A click on a heading sorts the table by that column, and a second click turns the order round.
for (const button of document.querySelectorAll("th button")) {
  button.addEventListener("click", () => {
    const heading = button.parentElement, body = heading.closest("table").tBodies[0];
    const descending = heading.getAttribute("aria-sort") === "ascending";
    for (const other of heading.parentElement.children) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", descending ? "descending" : "ascending");
    const words = new Intl.Collator("en", { numeric: true });
    const keyed = Array.from(body.rows, (row) => {
      const text = row.cells[heading.cellIndex].textContent;
      return { row, text, number: /^-?[\d.]+( |$)/.test(text) ? parseFloat(text) : -Infinity };
    });
    keyed.sort((a, b) => (descending ? -1 : 1) * (a.number - b.number || words.compare(a.text, b.text)));
    body.replaceChildren();
    for (const { row } of keyed) body.append(row);
  });
}
