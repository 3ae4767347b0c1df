// Numbers and phrases, as a category manager reads them.

const NOTHING = "–";
const HALF_A_CENT = 0.005;
const collator = new Intl.Collator("en", { numeric: true });
const formats = [0, 1, 2].map(
  (digits) => new Intl.NumberFormat("en", { minimumFractionDigits: digits, maximumFractionDigits: digits }),
);

function fixed(value, digits) {
  if (value == null) return NOTHING;
  const text = formats[digits].format(Math.abs(value));
  return value < 0 && /[1-9]/.test(text) ? `−${text}` : text;
}

const whole = (value) => fixed(value, 0);
const money = (value) => fixed(value, Math.abs(value) >= 100 ? 0 : 2);
const quantity = (value) => fixed(value, Math.abs(value) >= 100 ? 0 : value && Math.abs(value) < 0.1 ? 2 : 1);
const percent = (value, digits = 0) => (value == null ? NOTHING : `${fixed(100 * value, digits)}%`);
const tenthsOfPercent = (value) => percent(value, 1);
const signed = (text) => (/^[^−]*[1-9]/.test(text) ? `+${text}` : text);
const counted = (number, one, many = `${one}s`) => `${whole(number)} ${number === 1 ? one : many}`;
const shelvesCounted = (number) => counted(number, "shelf", "shelves");
const changesCounted = ({ added, dropped }) => `${counted(added, "add")} and ${counted(dropped, "drop")}`;
const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
const spaced = (name) => name.replaceAll("_", " ");
const storeName = (id) => (/^store/i.test(id) ? id : `Store ${id}`);
const clusterName = (id) => `Group ${id}`;
const day = (iso) => new Date(iso).toLocaleDateString("en-GB", { dateStyle: "medium", timeZone: "UTC" });

/** A format for amounts that are read together: all with cents, or none. */
function moneyLike(amounts) {
  const digits = amounts.some((amount) => amount && Math.abs(amount) < 100) ? 2 : 0;
  return (value) => fixed(value, digits);
}

/** "a week". */
const period = (shelf) => ({ 1: "a day", 7: "a week" })[shelf.period_days] ?? every(shelf.period_days);

const every = (days) => (days === 1 ? "every day" : `every ${Number(days.toFixed(1))} days`);

/** "profit a week". Figures are added up only where this is the same. */
const measure = (shelf) => `${shelf.objective} ${period(shelf)}`;

const GUARDS = {
  best_sellers: "the best sellers stay",
  segments: "no segment vanishes",
  opening_price: "something stays near the lowest price",
  availability: "a product is stocked for most of its demand or dropped",
};
const NO_PLAN = { infeasible: "Rules cannot be met", skipped: "Skipped", failed: "Planning failed" };
const SOURCES = { estimated: "Measured from sales", prior: "Assumed", given: "Set by you" };
