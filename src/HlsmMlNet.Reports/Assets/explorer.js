// The map, its search and its panel of details. Explorer/Page.cs describes the data.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const map = byId("map");
const state = { view: data.views[0], chosen: -1, step: null, ranges: null };
const column = () => data.columns[state.view.column];
const colouring = () => column().colourings[byId("colour").selectedIndex];
const everyId = () => [...column().ids.keys()];
const groupName = (way, at) => way.groups[way.of[at]] ?? "No group";

function wholeRanges() {
  return [state.view.x, state.view.y].map((values) => {
    const [least, most] = [Math.min(...values), Math.max(...values)];
    const margin = 0.09 * (most - least || 1);
    return [least - margin, most + margin];
  });
}

const largestDot = () => Math.min(22, Math.max(9, 240 / Math.sqrt(column().ids.length)));
const placed = (ids) => ({ x: ids.map((at) => state.view.x[at]), y: ids.map((at) => state.view.y[at]), customdata: ids });

/** One trace for each colour. Groups beyond the palette share one, and so do ids without a group. */
function dots() {
  const { names, edges } = column();
  const way = colouring();
  
  const size = (at) => Math.max(4.5, largestDot() * (0.45 + 0.55 * Math.sqrt(edges[at] / (edges[0] || 1))));
  const others = data.colours.length;
  const groups = Map.groupBy(everyId(), (at) => (way.of[at] < 0 ? others + 1 : Math.min(way.of[at], others)));
  return [...groups].sort(([first], [second]) => first - second).map(([group, ids]) => ({
    ...placed(ids),
    mode: "markers",
    name: plain(group === others ? "Other groups" : groupName(way, ids[0]).slice(0, 30)),
    hoverinfo: "text",
    hovertext: ids.map((at) => plain(names[at])),
    marker: { color: data.colours[group] ?? (group === others ? "#4a5462" : data.grey), size: ids.map(size), opacity: 0.8, line: { width: 0 } },
  }));
}

/** The busiest ids in view are labelled first, and a label that would cover another is left to its tooltip. */
function labels() {
  const [[left, right], [bottom, top]] = state.ranges;
  const [width, height] = [map.clientWidth, map.clientHeight - 70];
  const textOf = (at) => (column().names[at].length > 26 ? `${column().names[at].slice(0, 25)}…` : column().names[at]);
  const boxes = [];
  for (const at of [...rings(), ...everyId()]) {
    const box = { at, x: (width * (state.view.x[at] - left)) / (right - left), y: (height * (state.view.y[at] - bottom)) / (top - bottom), half: 3.6 * textOf(at).length + 3 };
    const isInside = box.x > box.half && box.x < width - box.half && box.y > 0 && box.y < height - 16;
    if (isInside && boxes.every((other) => Math.abs(other.x - box.x) > other.half + box.half || Math.abs(other.y - box.y) > 17)) boxes.push(box);
    if (boxes.length === (column().ids.length > 400 ? 30 : 80)) break;
  }
  const ids = boxes.map((box) => box.at);
  const text = ids.map((at) => plain(textOf(at)));
  return { ...placed(ids), mode: "markers+text", marker: { size: largestDot() * 0.7, opacity: 0 }, text, textposition: "top center", textfont: { color: "#1c2430", shadow: "auto" }, hoverinfo: "skip", showlegend: false };
}

/** The chosen id, and those that moved at the chosen time. */
function rings() {
  const movers = state.view.column === 0 ? (state.step?.movers ?? []) : [];
  return [state.chosen, ...movers.map((id) => column().ids.indexOf(id))].filter((at) => at >= 0);
}

function drawMap() {
  state.ranges ??= wholeRanges();
  const ringed = { ...placed(rings()), mode: "markers", marker: { symbol: "circle-open", size: 26, color: "#1c2430", line: { width: 2 } }, hoverinfo: "skip", showlegend: false };
  const [xaxis, yaxis] = state.ranges.map((range) => ({ range: [...range], visible: false }));
  const legend = { orientation: "h", y: 0, yanchor: "top", itemsizing: "constant" };
  return draw(map, [...dots(), ringed, labels()], { xaxis, yaxis, legend, showlegend: true, plot_bgcolor: "#fafbfc", hovermode: "closest" });
}

/** Zooms about the chosen id, or else about the middle. */
function zoom(factor) {
  state.ranges = state.ranges.map(([least, most], axis) => {
    const middle = [state.view.x, state.view.y][axis][state.chosen] ?? (least + most) / 2;
    return [middle - ((most - least) * factor) / 2, middle + ((most - least) * factor) / 2];
  });
  drawMap();
}

const choice = (at) => element("button", { className: "id", onclick: () => choose(at) }, column().names[at]);

function nearestPart(nearest) {
  const item = ({ id }) => (column().names.includes(id) ? choice(column().names.indexOf(id)) : element("span", { className: "id" }, id));
  return [element("h4", {}, "Nearest"), element("p", { id: "nearest" }, ...nearest.map(item))];
}

function linksPart(links) {
  const title = element("h4", {}, "Likeliest missing links");
  if (!links) return [title, element("p", {}, "The model keeps no edges, so it cannot tell which are missing.")];
  if (links.length === 0) return [title, element("p", {}, "There are none to suggest.")];
  const item = (link) => element("li", {}, element("b", {}, link.link), ` ${link.score}`, element("small", {}, link.reasons));
  const rows = () => [["link", data.score, "reasons"], ...links.map((link) => [link.link, link.score, link.reasons])];
  return [title, element("ol", { id: "links" }, ...links.map(item)), csvButton(map, rows)];
}

function showPath(path) {
  const plot = element("div", { id: "path" });
  byId("detail").append(element("h4", {}, "Path through time, from light to dark"), plot, svgButton(plot));
  const marker = { color: [...path.keys()], colorscale: [[0, "#bfe0f5"], [1, "#003f63"]], size: 8 };
  const trace = { x: path.map((stop) => stop.x), y: path.map((stop) => stop.y), hovertext: path.map((stop) => plain(stop.time)), hoverinfo: "text" };
  draw(plot, [{ ...trace, mode: "lines+markers", marker, line: { color: data.grey, width: 1 } }], {});
}

function showDetail() {
  const { ids, names, edges, colourings, details } = column();
  const at = state.chosen;
  if (at < 0) return byId("detail").replaceChildren(element("p", { className: "quiet" }, "Choose an id to see more of it here."), ...everyId().slice(0, 5).map(choice));

  const facts = [ids[at] !== names[at] && ids[at], edges[at] > 0 && `${edges[at].toLocaleString("en")} edges`, ...colourings.filter((way) => way.groups.length > 1).map((way) => groupName(way, at))];
  const lacking = `This page has details for the ${details.length.toLocaleString("en")} busiest ids. For the others, run hlsm top.`;
  const parts = details[at] ? [...nearestPart(details[at].nearest), ...linksPart(details[at].links)] : [element("p", {}, lacking)];
  byId("detail").replaceChildren(element("h3", { tabIndex: -1 }, names[at]), element("p", { className: "quiet" }, facts.filter(Boolean).join(" · ")), ...parts);
  if (details[at]?.path) showPath(details[at].path);
}

function choose(at) {
  const wasInPanel = byId("detail").contains(document.activeElement);
  state.chosen = at;
  showDetail();
  drawMap();
  if (wasInPanel) byId("detail").firstChild.focus();
}

/** Exact matches come first. */
function matches() {
  const wanted = byId("search").value.trim().toLowerCase();
  const texts = (at) => [column().ids[at].toLowerCase(), column().names[at].toLowerCase()];
  const found = everyId().filter((at) => wanted && texts(at).some((text) => text.includes(wanted)));
  return found.sort((first, second) => texts(second).includes(wanted) - texts(first).includes(wanted)).slice(0, 12);
}

function showMatches() {
  const found = matches().map(choice);
  byId("matches").replaceChildren(...(found.length > 0 || !byId("search").value.trim() ? found : ["No id on this map matches."]));
}

function showView() {
  const before = state.view.column;
  Object.assign(state, { view: data.views[byId("view").selectedIndex], ranges: null });
  if (state.view.column !== before || byId("colour").length === 0) {
    state.chosen = -1;
    byId("colour").replaceChildren(...column().colourings.map((way) => element("option", {}, way.title)));
  }
  document.querySelectorAll(".notes").forEach((notes, at) => (notes.hidden = data.views[at] !== state.view));
  showMatches();
  showDetail();
  return drawMap();
}

/** The slider's first stop is no time at all. */
function showTime() {
  state.step = data.steps[byId("time").value - 1];
  const { title, findings } = state.step ?? { title: "All times", findings: ["Move the slider to see what changed at each time."] };
  byId("time").ariaValueText = title;
  byId("changes").replaceChildren(element("h4", {}, title), element("ul", {}, ...findings.map((line) => element("li", {}, line))));
}

function mapRows() {
  const { ids, names, edges, colourings } = column();
  const row = (at) => [ids[at], names[at], state.view.x[at], state.view.y[at], edges[at], ...colourings.map((way) => groupName(way, at))];
  return [["id", "name", "x", "y", "edges", ...colourings.map((way) => way.title)], ...everyId().map(row)];
}

byId("view").onchange = showView;
byId("colour").onchange = drawMap;
byId("search").oninput = showMatches;
byId("search").onkeydown = (event) => {
  if (event.key === "Enter" && matches().length > 0) choose(matches()[0]);
};
byId("zoom-in").onclick = () => zoom(0.5);
byId("zoom-out").onclick = () => zoom(2);
byId("zoom-reset").onclick = () => {
  state.ranges = null;
  drawMap();
};
byId("times").hidden = data.steps.length === 0;
byId("time").max = data.steps.length;
byId("time").oninput = () => {
  showTime();
  drawMap();
};
map.after(svgButton(map), csvButton(map, mapRows));
showTime();
showView().then(() => {
  map.on("plotly_click", (event) => choose(event.points[0].customdata));
  map.on("plotly_relayout", () => {
    state.ranges = [map.layout.xaxis.range, map.layout.yaxis.range];
    drawMap();
  });
  document.body.classList.add("ready");
});
