// The page's building blocks. Text enters the page only as text nodes, never as HTML.

function element(tag, attributes, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node[name] = value;
    else if (value != null) node.setAttribute(name, value);
  }
  node.append(...present(children));
  return node;
}

/** Flattens, and drops what `condition && child` leaves behind. */
const present = (children) => children.flat(Infinity).filter(Boolean);

const link = (place, text) => element("a", { href: `#${new URLSearchParams(place)}` }, text);
const note = (...text) => element("p", { class: "note" }, text);
const notice = (...text) => element("p", { class: "notice" }, text);
const small = (...text) => element("small", {}, text);
const badge = (text, tone = "") => element("span", { class: `badge ${tone}` }, text);
const bullets = (items) =>
  element(
    "ul",
    {},
    items.map((item) => element("li", {}, item)),
  );
const section = (heading, ...body) => element("section", {}, element("h2", {}, heading), body);
const toneOf = (text) => ({ "+": "good", "−": "bad" })[text[0]];
const toned = (text) => element("span", { class: toneOf(text) }, text);

function sideBySide(...sections) {
  const shown = present(sections);
  if (shown.length === 2) shown.forEach((each) => each.classList.add("half"));
  return shown;
}

function title(crumbs, heading, ...lead) {
  const trail =
    crumbs.length > 0 &&
    element(
      "p",
      { class: "crumbs" },
      crumbs.map((crumb) => [crumb, " › "]),
    );
  return element("div", { class: "title" }, trail, element("h1", {}, heading), note(lead));
}

function tile(label, figure, detail) {
  const parts = [element("span", {}, label), element("strong", { class: toneOf(figure) }, figure), small(detail)];
  return element("div", { class: "tile" }, parts);
}

/** Columns for `table`: `value` gives what a row is sorted and searched by, and `show` what is displayed. */
const textColumn = (label, value, show = value, style = "") => ({ label, value, show, style: `text ${style}` });
const numberColumn = (label, value, format = whole) => ({
  label,
  value,
  style: "number",
  show: (row) => format(value(row), row),
});

const collator = new Intl.Collator("en", { numeric: true });

/** A table that sorts and searches, and draws only the rows that are asked for. */
function table(columns, rows, pageSize = 10) {
  columns = present(columns);
  rows = [...rows];
  let limit = pageSize;
  const body = element("tbody", {});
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
    const cells = (row) => columns.map((column) => element("td", { class: column.style }, column.show(row)));
    body.replaceChildren(...found.slice(0, limit).map((row) => element("tr", {}, cells(row))));
    status.textContent = `${whole(Math.min(limit, found.length))} of ${whole(found.length)}`;
    more.hidden = found.length <= limit;
  }

  draw();
  return [
    element("div", { class: "scroll" }, element("table", {}, element("thead", {}, element("tr", {}, headings)), body)),
    rows.length > pageSize && element("div", { class: "controls" }, status, more, search),
  ];
}
