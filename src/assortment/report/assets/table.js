// Tables that sort and search, print whole, and turn into cards on a phone.

/** Columns for `table`: `value` gives what a row is sorted and searched by, and `show` what is displayed. */
const textColumn = (label, value, show = value, style = "") => ({ label, value, show, style: `text ${style}` });
const numberColumn = (label, value, format = whole) => ({
  label,
  value,
  style: "number",
  show: (row) => format(value(row), row),
});

/** A gain or a loss, with its sign and colour. */
const changeColumn = (label, value, format) => numberColumn(label, value, (change) => toned(signed(format(change))));
const shareColumn = (label, value, digits = 0) => numberColumn(label, value, (share) => percent(share, digits));

let isPrinting = false;

/** Paper has no "Show more". */
function setPrinting(value) {
  isPrinting = value;
  document.querySelectorAll("tbody").forEach((body) => body.redraw());
}

/** A table that sorts and searches, and draws only the rows that are asked for. */
function table(columns, rows, pageSize = 10) {
  columns = present(columns);
  rows = [...rows];
  let limit = pageSize;
  const body = Object.assign(element("tbody", {}), { redraw: draw });
  const status = element("span", {});
  const more = element("button", { onclick: () => draw((limit += 100)) }, "Show more");
  const search = element("input", { type: "search", placeholder: "Find", "aria-label": "Find", oninput: () => draw() });
  const headings = columns.map((column) => {
    const heading = element("th", { class: column.style, scope: "col" });
    heading.append(element("button", { onclick: () => sort(column, heading) }, column.label));
    return heading;
  });

  function sort(column, heading) {
    const was = heading.getAttribute("aria-sort");
    const isNumber = column.style === "number";
    const direction = (was ? was === "ascending" : isNumber) ? -1 : 1;
    headings.forEach((each) => each.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
    rows.sort((first, second) => {
      const [a, b] = [column.value(first), column.value(second)];
      if (a == null || b == null) return (a == null) - (b == null);
      return direction * (isNumber ? a - b : collator.compare(a, b));
    });
    draw();
  }

  function draw() {
    const wanted = search.value.trim().toLowerCase();
    const has = (row, column) =>
      column.style !== "number" && `${column.value(row) ?? ""}`.toLowerCase().includes(wanted);
    const found = wanted ? rows.filter((row) => columns.some((column) => has(row, column))) : rows;
    const shown = isPrinting ? found : found.slice(0, limit);
    const cell = (row, column) => element("td", { class: column.style, "data-label": column.label }, column.show(row));
    const cells = (row) => columns.map((column) => cell(row, column));
    body.replaceChildren();
    for (const row of shown) body.append(element("tr", {}, cells(row)));
    status.textContent = `${whole(shown.length)} of ${whole(found.length)}${wanted && ` with “${wanted}”`}`;
    more.hidden = found.length <= limit;
  }

  draw();
  const isWordy = columns.some((column) => /name|prose/.test(column.style));
  const head = element("thead", {}, element("tr", {}, headings));
  return [
    element("div", { class: "scroll" }, element("table", { class: isWordy ? "cards" : null }, head, body)),
    rows.length > pageSize && element("div", { class: "controls" }, status, more, search),
  ];
}
