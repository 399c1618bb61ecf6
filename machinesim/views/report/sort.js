"use strict";
const body = document.querySelector("#table tbody");
const headings = [...document.querySelectorAll("#table th")];
const collator = new Intl.Collator(undefined, { numeric: true });

// Undefined for what was not measured, which goes last in either order.
function sortKey(cell, numeric) {
  if (!numeric) return cell.textContent;
  return cell?.dataset.value === undefined ? undefined : Number(cell.dataset.value);
}

headings.forEach((heading, column) => {
  heading.querySelector("button").addEventListener("click", () => {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    const numeric = heading.classList.contains("number");
    const keyed = [...body.rows].map((row) => [sortKey(row.cells[column], numeric), row]);
    keyed.sort(([a], [b]) => {
      if (a === undefined || b === undefined) return (a === undefined) - (b === undefined);
      return sign * (numeric ? a - b : collator.compare(a, b));
    });
    body.replaceChildren(...keyed.map(([, row]) => row));
    headings.forEach((other) => other.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  });
});
