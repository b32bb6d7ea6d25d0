// What the side panel says about the run, a router, a session or a message.
import { dissect } from "viewer/dissect.js";
import { counted, element, link, seconds, shape, table } from "viewer/dom.js";
import { countUntil, kindOf, pathText, routeText, STATES } from "viewer/film.js";
import { arrow, cross, token } from "viewer/geometry.js";
import { bars } from "viewer/timeline.js";

/** @typedef {import("viewer/film.js").Film} Film */
/** @typedef {import("viewer/film.js").Message} Message */
/** @typedef {import("viewer/main.js").View} View */

const MOST_ROWS = 40;
const RUNGS = 12;

const heading = (/** @type {string} */ text) => element("h3", "", text);
const title = (/** @type {string} */ text) => element("h2", "", text);

/** @param {import("viewer/dom.js").Child[][]} rows */
function abridged(rows) {
  const more = rows.length > MOST_ROWS ? [[`and ${rows.length - MOST_ROWS} more`]] : [];
  return table([...rows.slice(0, MOST_ROWS), ...more]);
}

const shortened = (/** @type {string} */ text) =>
  text.length > 38 ? `${text.slice(0, 37)}…` : text;

function legend() {
  const node = (/** @type {string} */ marks, mark = "") =>
    shape(
      "g",
      { class: `router ${marks}`, transform: "translate(18,11)" },
      shape("circle", { r: 9 }),
      shape("text", { class: "mark", "font-size": 11 }, mark),
    );
  const message = (/** @type {string} */ kind) =>
    shape("path", { class: `flight ${kind}`, d: token(kind, [18, 11], 7) });
  /** @type {[Element, string][]} */
  const entries = [
    [node("origin", "★"), "packets end here"],
    [node(""), "no route"],
    [node("holds"), "a route that leads nowhere, such as an aggregate"],
    [shape("path", { class: "arrow", d: arrow([0, 11], [38, 11], 4, 10) }), "where packets go"],
    [message("announcement"), "announcement"],
    [message("withdrawal"), "withdrawal"],
    [message("notification"), "NOTIFICATION"],
    [message("open"), "OPEN or KEEPALIVE"],
    [shape("path", { class: "cross", d: cross([18, 11], 6) }), "failed link"],
  ];
  return element(
    "div",
    "legend",
    ...entries.flatMap(([sample, text]) => [
      shape("svg", { width: 38, height: 22 }, sample),
      element("span", "", text),
    ]),
  );
}

/** The whole network's, in real time. */
function charts(/** @type {Film} */ film) {
  const { activity, activity_bin: width, result } = film.data;
  return ["UPDATEs", "Best-route changes"].flatMap((name, column) => {
    const counts = new Array(101).fill(0);
    for (const [bin, pair] of activity)
      counts[Math.floor((100 * bin * width) / (result.end_s * 1e6 || 1))] += pair[column];
    const total = counts.reduce((sum, it) => sum + it).toLocaleString("en");
    return [
      heading(`${name}, 0 to ${result.end_s.toFixed(1)} s: ${total}`),
      shape(
        "svg",
        { class: "chart", viewBox: "0 0 101 1", preserveAspectRatio: "none" },
        bars(counts),
      ),
    ];
  });
}

/** @type {(film: Film, view: View) => Node[]} */
function overview(film, view) {
  const { result } = film.data;
  const current = countUntil(film.phases, view.time, (it) => it.start) - 1;
  const troubles = film.troublesAt(view.time, view.prefix);
  const phases = film.phases.map((it, index) => [
    link(seconds(it.start), `time:${it.start}`),
    element(
      "span",
      index === current ? "now" : "",
      it.event,
      element(
        "div",
        "faint",
        `${it.verdict}, ${it.convergence_s.toFixed(2)} s, ${counted(it.updates, "UPDATE")}`,
      ),
    ),
  ]);
  return [
    title(`${counted(result.routers, "router")}, ${counted(result.sessions, "session")}`),
    ...troubles
      .slice(0, 4)
      .flatMap((it) =>
        it.text.split("\n").map((line, index) => element("p", index ? "" : "trouble", line)),
      ),
    ...(result.routers > film.routers.length || film.data.cut_at >= 0 ? charts(film) : []),
    heading("Events"),
    abridged(phases),
    heading("Click a router, a link or a message"),
    legend(),
    element(
      "p",
      "faint",
      "Space plays, ← → step, [ ] jump between events, + − 0 zoom, Esc comes back here. The address links to this moment.",
    ),
  ];
}

/** @type {(film: Film, view: View) => Node[]} */
function router(film, { time, prefix, chosen }) {
  const name = film.prefixes[prefix] ?? "";
  const ends = [...film.ends.keys()].filter((it) => film.ends[it].router === chosen.id);
  const farName = (/** @type {number} */ end) => film.routerOf(film.ends[end].far).name;
  const candidates = film
    .candidatesAt(time, chosen.id, prefix)
    .map((it) => [
      element("span", it.verdict ? "" : "best", it.from || "own"),
      element(
        "span",
        "",
        routeText(it.route),
        element(
          "div",
          it.verdict ? "faint" : "best",
          it.verdict ? `lost at ${it.verdict}` : "best",
        ),
      ),
    ]);
  const best = film.prefixes.flatMap((text, id) => {
    const [first] = film.candidatesAt(time, chosen.id, id);
    return first && !first.verdict
      ? [
          [
            link(text, `prefix:${id}`),
            first.from ? `${pathText(first.route)} via ${first.from}` : "own",
          ],
        ]
      : [];
  });
  const sent = ends.flatMap((end) =>
    film
      .advertisedAt(time, end, name)
      .map((it) => [
        farName(end),
        link(routeText(film.values[it.content.attributes]), `message:${it.id}`),
      ]),
  );
  /** @type {[string, string, import("viewer/dom.js").Child[][]][]} */
  const sections = [
    ["rib-in", `Adj-RIBs-In for ${name}, after policy`, candidates],
    ["loc-rib", "Loc-RIB", best],
    ["rib-out", `Adj-RIBs-Out for ${name}`, sent],
    [
      "sessions",
      "Sessions",
      ends.map((end) => [link(farName(end), `session:${end}`), film.stateAt(time, end).state]),
    ],
  ];
  const { name: own, asn } = film.routers[chosen.id];
  return [
    title(own === `AS${asn}` ? own : `${own}, AS${asn}`),
    ...sections.map(([mark, text, rows]) =>
      element("section", mark, heading(text), abridged(rows)),
    ),
  ];
}

/** @type {(film: Film, message: Message) => string} */
function summaryOf(film, message) {
  const { announced, withdrawn, attributes, error } = message.content;
  const listed = (/** @type {string[]} */ prefixes) =>
    prefixes[0] + (prefixes.length > 1 ? ` +${prefixes.length - 1}` : "");
  if (announced) return `${listed(announced)} ${pathText(film.values[attributes])}`;
  return withdrawn ? `withdraw ${listed(withdrawn)}` : (error ?? kindOf(message).toUpperCase());
}

/** @type {(film: Film, time: number, ends: number[]) => Node} */
function ladder(film, time, ends) {
  const all = ends.flatMap((end) => film.messagesFrom[end]).sort((a, b) => a.id - b.id);
  const first = Math.max(
    0,
    Math.min(countUntil(all, time, (it) => it.sent) - RUNGS + 3, all.length - RUNGS),
  );
  const rungs = all.slice(first, first + RUNGS);
  const [sides, height] = [[92, 395], 34 * rungs.length + 14];
  const drawing = shape(
    "svg",
    { class: "ladder", viewBox: `0 0 400 ${height}` },
    ...sides.map((x) => shape("line", { x1: x, x2: x, y2: height })),
  );
  rungs.forEach((message, index) => {
    const [from, to] = message.end === ends[0] ? sides : [...sides].reverse();
    const [y, isLost] = [34 * index + 26, message.received < 0];
    const rung = shape(
      "g",
      {
        class: message.sent > time ? "rung later" : "rung",
        "data-action": `message:${message.id}`,
      },
      shape("path", {
        d: arrow([from, y], [isLost ? (from + to) / 2 : to, y + 4], 0, 11),
        stroke: "currentColor",
      }),
      shape(
        "text",
        { x: 244, y: y - 5 },
        shortened((isLost ? "unread: " : "") + summaryOf(film, message)),
      ),
      shape("text", { class: "time", y: y + 2 }, seconds(message.sent)),
    );
    drawing.append(rung);
  });
  return drawing;
}

/** @type {(film: Film, view: View) => Node[]} */
function session(film, { time, chosen }) {
  const ends = [chosen.id, film.ends[chosen.id].far].sort((a, b) => a - b);
  const names = ends.map((end) => film.routerOf(end).name);
  const sides = ends.map((end, side) => {
    const { state, since, event } = film.stateAt(time, end);
    const timers = film
      .timersAt(time, end)
      .map(([name, until]) => `${name} ${((until - time) / 1e6).toFixed(1)} s`);
    return element(
      "section",
      "end",
      element(
        "h3",
        "",
        link(names[side], `router:${film.ends[end].router}`),
        ` ${film.ends[end].address}`,
      ),
      element(
        "div",
        "states",
        ...STATES.map((it) => element("span", it === state ? "now" : "", it)),
      ),
      element("p", "faint", event ? `since ${seconds(since)}, by ${event}` : ""),
      element("p", "timers", `Timers: ${timers.slice(0, 8).join(", ") || "none"}`),
    );
  });
  const note = film.data.has_keepalives
    ? ""
    : "With this many sessions, routine keepalives and their timers are left out.";
  return [
    title(names.join(" – ")),
    ...sides,
    heading(`Messages: ${names[0]} on the left`),
    ladder(film, time, ends),
    element("p", "faint", note),
  ];
}

/** @type {(film: Film, view: View) => Node[]} */
function message(film, { chosen }) {
  const it = film.messages[chosen.id];
  const [from, to] = [it.end, film.ends[it.end].far].map((end) => film.routerOf(end).name);
  const fields = dissect(it.content, film.values[it.content.attributes] ?? {}).map(
    ([bytes, name, value]) => [
      element("code", "bytes", bytes),
      element("span", "", element("span", "faint", name), " ", element("b", "", value)),
    ],
  );
  const causes = film
    .causesOf(it)
    .map(({ time, text }) => [link(seconds(time), `time:${time}`), text]);
  const fate = it.received < 0 ? "and never read" : `received at ${seconds(it.received)}`;
  return [
    title(
      `${it.content.end_of_rib ? "End-of-RIB" : it.content.type.toUpperCase()} from ${from} to ${to}`,
    ),
    element(
      "p",
      "",
      `Sent at ${seconds(it.sent)}, ${fate}. `,
      link("Its session", `session:${it.end}`),
    ),
    element("section", "fields", table(fields)),
    ...(causes.length
      ? [
          element(
            "section",
            "causes",
            heading("What caused it"),
            table(
              causes.length > MOST_ROWS ? [causes[0], ["…"], ...causes.slice(-MOST_ROWS)] : causes,
            ),
          ),
        ]
      : []),
  ];
}

/** @type {Record<string, (film: Film, view: View) => Node[]>} */
export const PANELS = { none: overview, router, session, message };
