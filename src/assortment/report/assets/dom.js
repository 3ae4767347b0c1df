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
const bullet = (item) => element("li", {}, item);
const bullets = (items) => element("ul", {}, items.filter(Boolean).map(bullet));
const section = (heading, ...body) => element("section", {}, element("h2", {}, heading), body);
const withCommas = (items) => items.map((each, index) => [index > 0 && ", ", each]);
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
