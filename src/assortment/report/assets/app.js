// Shows the page that the address names, so that any page can be bookmarked and the Back button works.

const PAGES_BY_CATEGORY = ["scorecard", "outcomes"];
const main = document.querySelector("main");
const pickers = { category: document.getElementById("category"), store: document.getElementById("store") };

function go(place) {
  location.hash = new URLSearchParams(Object.entries(place).filter(([, value]) => value));
}

function pageAt(page, category, store) {
  if (page === "evidence") return evidencePage();
  if (page === "data") return dataPage();
  if (page === "scorecard") return scorecardPage(category);
  if (page === "outcomes") return outcomesPage(category);
  if (category && store) return shelfPage(category, store);
  if (category) return categoryPage(category);
  return store ? storePage(store) : chainPage();
}

async function show() {
  const address = location.hash;
  const place = new URLSearchParams(address.slice(1));
  const known = (name, among) => (among.has(place.get(name)) ? place.get(name) : "");
  const [page, category, store] = [place.get("page") ?? "plan", known("category", categories), known("store", stores)];
  main.setAttribute("aria-busy", "true");
  const sections = await pageAt(page, category, store);
  if (address !== location.hash) return; // The reader moved on while this page was unpacked.

  main.querySelectorAll(".chart").forEach((box) => Plotly.purge(box));
  main.replaceChildren(...present(sections));
  pickers.category.value = category;
  pickers.store.value = store;
  for (const tab of document.querySelectorAll("nav a")) tab.ariaCurrent = tab.dataset.page === page ? "page" : null;
  document.title = `${main.querySelector("h1").textContent} · Assortment plan`;
  scrollTo(0, 0);
  await drawCharts();
  main.dataset.address = address;
  main.setAttribute("aria-busy", "false");
}

function fillPicker(picker, all, names) {
  picker.append(new Option(all, ""));
  for (const name of [...names].sort(collator.compare)) picker.append(new Option(name, name));
  picker.onchange = () => {
    const [category, store] = [pickers.category.value, pickers.store.value];
    const page = new URLSearchParams(location.hash.slice(1)).get("page");
    const staysOnPage = !store && PAGES_BY_CATEGORY.includes(page);
    go({ page: staysOnPage && page, category, store });
  };
}

function layOut(forPaper) {
  setPrinting(forPaper);
  fitCharts(forPaper);
}

function footnote() {
  const [history] = chain("history");
  const solvedOn = chain("runs")
    .map((run) => run.solved_on)
    .sort()
    .at(-1);
  return present([
    history &&
      `From ${about.isDemo ? "simulated " : ""}sales of ${day(history.first_day)} to ${day(history.last_day)}.`,
    solvedOn && `Planned on ${day(solvedOn)} by dbt-assortment.`,
    "Money is in the currency of the sales data.",
  ]).join(" ");
}

fillPicker(pickers.category, "All categories", categories.keys());
fillPicker(pickers.store, "All stores", stores.keys());
document.querySelector("footer").textContent = footnote();
addEventListener("hashchange", show);
addEventListener("beforeprint", () => layOut(true));
addEventListener("afterprint", () => layOut(false));
// Some browsers tell of printing only in this way.
matchMedia("print").onchange = (media) => layOut(media.matches);
await show();
