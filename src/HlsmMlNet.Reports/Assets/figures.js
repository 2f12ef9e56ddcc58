"use strict";
// Draws the charts, and lets every figure be saved as SVG and every table as CSV.

/** Children that are strings become text nodes, so an id never becomes markup. */
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** plotly.js reads tags in its texts. */
const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

function draw(target, traces, layout) {
  const axis = (own) => ({ automargin: true, gridcolor: "#e8ebef", zeroline: false, ...own });
  const style = { font: { family: "Arial, sans-serif", size: 12, color: "#4a5462" }, margin: { l: 10, r: 10, t: 10, b: 10 }, showlegend: false };
  const config = { displayModeBar: false, responsive: true, showTips: false };
  return Plotly.react(target, traces, { ...style, ...layout, xaxis: axis(layout.xaxis), yaxis: axis(layout.yaxis) }, config);
}

function save(name, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

function fileName(near, extension) {
  const title = near.closest("figure")?.querySelector("figcaption") ?? near.closest("section").querySelector("h2");
  return `${title.textContent.toLowerCase().replace(/[^a-z0-9]+/g, "-")}.${extension}`;
}

function svgButton(plot) {
  const onclick = async () => {
    const url = await Plotly.toImage(plot, { format: "svg", width: plot.clientWidth, height: plot.clientHeight });
    save(fileName(plot, "svg"), "image/svg+xml", decodeURIComponent(url.slice(url.indexOf(",") + 1)));
  };
  return element("button", { className: "save svg", onclick }, "Save as SVG");
}

/** A spreadsheet runs a field that starts with = + - or @, unless an apostrophe comes first. */
function csvField(value) {
  const text = String(value);
  const isFormula = /^\s*'*[=+\-@]/.test(text) && !/^[+-]?[\d.]+(e[+-]?\d+)?$/.test(text);
  return `"${isFormula ? "'" : ""}${text.replaceAll('"', '""')}"`;
}

function csvButton(near, rows) {
  const onclick = () => save(fileName(near, "csv"), "text/csv", rows().map((row) => row.map(csvField).join(",") + "\n").join(""));
  return element("button", { className: "save csv", onclick }, "Save as CSV");
}

const cellsOf = (table) => [...table.querySelectorAll("tr")].map((row) => [...row.cells].map((cell) => cell.textContent));

for (const plot of document.querySelectorAll("[data-plot]")) {
  const { traces, layout } = JSON.parse(plot.dataset.plot);
  draw(plot, traces.map((trace) => ({ ...trace, hoverinfo: "x+y" })), layout);
  plot.after(svgButton(plot));
}
for (const table of document.querySelectorAll(".table")) table.after(csvButton(table, () => cellsOf(table)));
