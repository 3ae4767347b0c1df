// The look back: what past plans promised, and what was measured.

function verdict(row) {
  if (row.measured_gain == null) return badge("No figure");
  if (row.measured_gain_low > 0) return badge("Gained", "good");
  return row.measured_gain_high < 0 ? badge("Lost", "bad") : badge("Too close to tell", "warn");
}

function outcomes(rows) {
  const heading = "Past plans against later sales";
  if (!rows.length) {
    const advice = "Set the var assortment_keep_history, and run again on later sales once stores have made changes.";
    return section(heading, note(`No past plan is in the database. ${advice}`));
  }
  const gain = (value, row) => signed(moneyLike([row.measured_gain ?? value])(value));
  const isMeasured = (row) => row.measured_gain != null;
  const plan = (row) => [row.category, small(`From ${day(row.plan_start)}`), small(capital(measure(row)))];
  const made = (count, row) => `${whole(count)} of ${whole(row.changes_recommended)}`;
  // A measured gain is for the stores that could be compared, so the promise beside it must be too.
  const promise = (row) => (isMeasured(row) ? row.promised_gain_compared : row.promised_gain);
  const measured = (value, row) => [
    gain(value, row),
    isMeasured(row) && small(`${gain(row.measured_gain_low, row)} to ${gain(row.measured_gain_high, row)}`),
  ];
  return section(
    heading,
    note(
      "The gain is measured in stores that made changes, against similar stores that did not. The promise is for ",
      "the changes made in those stores. Under the gain is its likely range (a 90% interval): a plan gained only if ",
      "all of that is above zero. Plans overlap in time, so their gains do not add up.",
    ),
    table(
      [
        textColumn("Plan", (row) => `${row.plan_start} ${row.category}`, plan, "name"),
        numberColumn("Changes made", (row) => row.changes_made, made),
        numberColumn("Promised", promise, gain),
        numberColumn("Measured", (row) => row.measured_gain, measured),
        textColumn(
          "Verdict",
          (row) => row.message,
          (row) => [verdict(row), remark(row.message)],
          "prose",
        ),
      ],
      rows,
      20,
    ),
  );
}
