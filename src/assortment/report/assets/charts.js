// The charts, on plotly.js. Each function returns an empty box, which `drawCharts` fills once it is on the page.

const COLOURS = { blue: "#1f6fa8", good: "#23906e", bad: "#cf6a4c", grey: "#aab6c1", warn: "#d39a1c", line: "#e6ebef" };
const PAPER_WIDTH = 660; // In pixels, within the margins of A4 or US Letter.
const waitingCharts = [];
const isPhone = () => matchMedia("(max-width: 640px)").matches;

/** Plotly reads tags such as <b> and <a> in its labels. */
const plain = (text) => `${text}`.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

/** Cut in the middle, since a product's name ends with its flavour and size. */
function shortened(text) {
  const letters = [...text];
  const half = isPhone() ? 11 : 24;
  return letters.length > 2 * half ? `${letters.slice(0, half).join("")}…${letters.slice(1 - half).join("")}` : text;
}

const axisTitle = (text) => ({ text, font: { size: 12 }, standoff: 8 });

function chart(description, height, traces, { xaxis, yaxis, ...layout }) {
  const box = element("div", { class: "chart", role: "img", "aria-label": description, style: `height: ${height}px` });
  const axis = { automargin: true, fixedrange: true, gridcolor: COLOURS.line, zerolinecolor: COLOURS.grey };
  waitingCharts.push([
    box,
    traces,
    {
      font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#3c4a57" },
      margin: { t: 10, r: 20, b: 44, l: 10 },
      showlegend: false,
      legend: { orientation: "h", x: 1, xanchor: "right", y: 1, yanchor: "bottom", traceorder: "normal" },
      hovermode: "closest",
      hoverlabel: { bgcolor: "#fff", font: { color: "#1b2733" } },
      xaxis: { ...axis, ...xaxis },
      yaxis: { ...axis, ...yaxis },
      ...layout,
    },
  ]);
  return box;
}

async function drawCharts() {
  for (const [box, traces, layout] of waitingCharts.splice(0)) {
    if (!box.isConnected) continue;
    await Plotly.newPlot(box, traces, layout, { displayModeBar: false, responsive: true });
    box.on("plotly_click", ({ points }) => points[0].customdata && go(points[0].customdata));
  }
}

/** Plotly follows the window's width, but not the paper's. */
function fitCharts(toPaper) {
  for (const box of document.querySelectorAll(".js-plotly-plot")) {
    Plotly.relayout(box, toPaper ? { width: PAPER_WIDTH } : { width: null, autosize: true });
  }
}

/** One row a label. Rows are placed by number, so that two products of one name stay apart. */
function rowChart(description, labels, traces, { xaxis, ...layout }, rowHeight = 28) {
  const yaxis = {
    tickvals: labels.map((_, index) => index),
    ticktext: labels.map((label) => plain(shortened(label))),
    range: [labels.length - 0.5, -0.5],
    ticklabelstandoff: 8,
    showgrid: false,
    zeroline: false,
  };
  const placed = traces.map((trace) => ({ y: yaxis.tickvals, orientation: "h", hoverinfo: "text", ...trace }));
  const titled = { ...xaxis, title: axisTitle(description) };
  return chart(description, (layout.showlegend ? 125 : 80) + rowHeight * labels.length, placed, {
    bargap: 0.35,
    xaxis: titled,
    yaxis,
    ...layout,
  });
}

function gainChart(totals, name, place) {
  const gains = totals.map((row) => row.gain);
  const [low, high] = [Math.min(0, ...gains), Math.max(0, ...gains)];
  const room = 0.6 * (high - low || 1);
  const amount = moneyLike(gains);
  const text = totals.map((row) => `${signed(amount(row.gain))} (${signed(percent(row.gainShare, 1))})`);
  const bars = {
    type: "bar",
    x: gains,
    text: isPhone() ? gains.map((gain) => signed(amount(gain))) : text,
    textposition: "outside",
    cliponaxis: false,
    hovertext: totals.map((row, index) => `${plain(name(row))}: ${text[index]}`),
    customdata: totals.map(place),
    marker: { color: gains.map((gain) => (gain < 0 ? COLOURS.bad : COLOURS.good)) },
  };
  const xaxis = { range: [low < 0 ? low - room : 0, high + room], showgrid: false };
  return rowChart(`Gain in ${measure(totals[0])}`, totals.map(name), [bars], { xaxis }, totals.length > 7 ? 26 : 40);
}

function spreadChart(totals) {
  const bars = {
    type: "histogram",
    x: totals.map((row) => 100 * row.gainShare),
    xbins: totals.every((row) => row.gain >= 0) ? { start: 0 } : {},
    marker: { color: COLOURS.good },
    hovertemplate: "%{y} stores gain %{x}<extra></extra>",
  };
  return chart("Stores by their gain", 290, [bars], {
    bargap: 0.08,
    xaxis: { ticksuffix: "%", title: axisTitle(`Gain in ${totals[0].objective}`) },
    yaxis: { tickformat: ",d", ...(totals.length < 12 && { dtick: 1 }), title: axisTitle("Stores") },
  });
}

function transferChart(products, shelf) {
  const bars = (name, field, color) => ({
    type: "bar",
    name,
    x: products.map((row) => row[field]),
    hovertext: products.map((row) => `${plain(row.name)}<br>${name}: ${quantity(row[field])}`),
    marker: { color },
  });
  const traces = [bars("Buy another product", "moved", COLOURS.blue), bars("Buy nothing", "lost", COLOURS.grey)];
  const labels = products.map((row) => row.name);
  return rowChart(`Units ${period(shelf)}`, labels, traces, { barmode: "stack", showlegend: true });
}

function curveChart(points, shelf) {
  const isToday = (point) => point.capacity_share === 1;
  const line = {
    x: points.map((point) => point.capacity_share),
    y: points.map((point) => point.expected_profit),
    mode: "lines+markers",
    line: { color: COLOURS.blue },
    marker: { size: points.map((point) => (isToday(point) ? 14 : 7)), opacity: 1 },
    hoverinfo: "text",
    hovertext: points.map((point) => `${money(point.expected_profit)} with ${whole(point.products)} products`),
  };
  const ticktext = points.map((point) => (isToday(point) ? "Today" : signed(percent(point.capacity_share - 1))));
  return chart("What the shelf earns with more or less space", 270, [line], {
    xaxis: {
      tickvals: line.x,
      ticktext,
      tickangle: 0,
      tickfont: { size: 11 },
      title: axisTitle("Shelf space"),
    },
    yaxis: { tickformat: ",~r", title: axisTitle(capital(measure(shelf))) },
  });
}

function bestChangesChart(points) {
  const path = [{ changes: 0, gain: 0 }, ...points];
  const line = {
    x: path.map((point) => point.changes),
    y: path.map((point) => point.gain),
    mode: "lines+markers",
    line: { color: COLOURS.good },
    marker: { size: path.map((point) => (point.brings_most ? 14 : 0)), opacity: 1 },
    hoverinfo: "text",
    hovertext: path.map((point) => `${counted(point.changes, "change")}: ${signed(money(point.gain))}`),
  };
  return chart("The gain from the best changes", 270, [line], {
    xaxis: { tickformat: ",d", ...(path.length < 12 && { dtick: 1 }), title: axisTitle("Changes, best first") },
    yaxis: { tickformat: ",~r", title: axisTitle(`Gain in ${measure(points[0])}`) },
  });
}

function rateChart(rates, label) {
  const colours = { estimated: COLOURS.blue, prior: COLOURS.warn, given: COLOURS.good };
  const traces = groupsOf(rates, (rate) => rate.delta_source).map((alike) => ({
    name: SOURCES[alike[0].delta_source],
    mode: "markers",
    x: alike.map((rate) => rate.delta),
    y: alike.map((rate) => rates.indexOf(rate)),
    marker: { size: 10, color: colours[alike[0].delta_source] },
    error_x: {
      array: alike.map((rate) => (rate.delta_high ?? rate.delta) - rate.delta),
      arrayminus: alike.map((rate) => rate.delta - (rate.delta_low ?? rate.delta)),
      color: colours[alike[0].delta_source],
    },
    hovertext: alike.map((rate) => `${percent(rate.delta)} (${interval(rate)})`),
    cliponaxis: false,
  }));
  const layout = { showlegend: true, xaxis: { range: [0, 1], tickformat: ".0%" } };
  return rowChart("Shoppers who try another product", rates.map(label), traces, layout, 26);
}

function backtestChart(rows, labels) {
  const bars = (name, field, color) => ({
    type: "bar",
    name,
    x: rows.map((row) => row[field]),
    text: rows.map((row) => percent(row[field], 1)),
    textposition: "auto",
    hoverinfo: "skip",
    marker: { color },
  });
  const traces = [
    bars("This forecast", "model_error", COLOURS.blue),
    bars("Past sales rate", "naive_error", COLOURS.grey),
  ];
  const layout = { showlegend: true, xaxis: { tickformat: ".0%" } };
  return rowChart("Forecast error (less is better)", labels, traces, layout, 54);
}
