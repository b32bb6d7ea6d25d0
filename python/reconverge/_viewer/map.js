// The drawing of the network. Zooming moves the routers apart, and leaves text at its size.
import { assign, byId, shape } from "viewer/dom.js";
import { HEALTH, kindOf, landing, pathText } from "viewer/film.js";
import { arrow, between, cross, hull, steepness, token } from "viewer/geometry.js";

/** @typedef {import("viewer/main.js").View} View */

const MOST_FLIGHTS = 600;
const ROOM_FOR_NAMES = 62;
const WORDS = { loop: "loop", hole: "black hole", oscillating: "oscillates" };

export class NetworkMap {
  /** @param {import("viewer/film.js").Film} film */
  constructor(film) {
    this.film = film;
    this.svg = byId("map");
    this.zoom = 1;
    this.shift = [0, 0];
    /** @type {number[][]} */
    this.points = [];
    this.radius = 14;
    /** @type {number[]} */
    this.labelSides = [];
    this.hasNames = true;
    this.hasNotes = true;
    const sessions = new Map(
      film.ends.map((end, id) => [this.pairOf(end.router, film.ends[end.far].router), id]),
    );
    const direct = new Map(film.ends.map((end, id) => [end.link, id]));
    this.lines = film.links.map((it, id) => {
      const session = direct.get(id) ?? sessions.get(this.pairOf(it.a, it.b));
      const handle = shape("line", {
        class: "handle",
        "data-action": session === undefined ? "none:0" : `session:${session}`,
      });
      return { line: shape("line", {}), handle, session };
    });
    byId("links").append(...this.lines.flatMap((it) => [it.line, it.handle]));
    this.nodes = film.routers.map((it, id) => {
      const parts = [
        shape("circle", {}),
        ...["mark", "name", "note"].map((name) => shape("text", { class: name })),
      ];
      return shape(
        "g",
        { "data-action": `router:${id}`, "data-name": it.name },
        ...parts,
        shape("title", {}, `${it.name}, AS${it.asn}`),
      );
    });
    byId("routers").append(...this.nodes);
  }

  pairOf(/** @type {number} */ a, /** @type {number} */ b) {
    return Math.min(a, b) * this.film.routers.length + Math.max(a, b);
  }

  /** Call it when the layout, the zoom or the window changes. */
  place(/** @type {string} */ layout) {
    /** @type {number[][]} */
    const given = this.film.data.layouts[layout];
    const { width, height } = this.svg.getBoundingClientRect();
    const axes = [width - 170, height - 150].map((room, axis) => {
      const values = given.map((it) => it[axis]);
      const [least, most] = [Math.min(...values), Math.max(...values)];
      return {
        middle: (least + most) / 2,
        scale: Math.max(room, 50) / Math.max(most - least, 1e-6),
      };
    });
    const even = Math.min(axes[0].scale, axes[1].scale);
    const stretch = { coordinates: 1, force: 1.5 }[layout] ?? 100;
    this.points = given.map((it) =>
      axes.map(
        ({ middle, scale }, axis) =>
          [width, height - 20][axis] / 2 +
          this.shift[axis] +
          (it[axis] - middle) * Math.min(scale, even * stretch) * this.zoom,
      ),
    );
    const room = this.usualDistance();
    const usualLength = this.film.routers.map((it) => it.name.length).sort((a, b) => a - b)[
      given.length >> 1
    ];
    this.radius = Math.max(given.length < 100 ? 7 : 4, Math.min(15, room / 4));
    this.hasNames = room > Math.min(ROOM_FOR_NAMES, 11 * usualLength);
    this.hasNotes = room > ROOM_FOR_NAMES * 1.3;
    this.svg.classList.toggle("dense", this.film.links.length > 150);

    this.film.links.forEach((it, id) => {
      const [[x1, y1], [x2, y2]] = [this.points[it.a], this.points[it.b]];
      for (const line of [this.lines[id].line, this.lines[id].handle])
        assign(line, { x1, y1, x2, y2 });
    });
    this.labelSides = this.freerSides();
    this.nodes.forEach((node, id) => {
      assign(node, { transform: `translate(${this.points[id]})` });
      assign(node.children[0], { r: this.radius });
      assign(node.children[1], { "font-size": this.radius * 1.2 });
      const top = this.labelSides[id] > 0 ? this.radius + 19 : -this.radius - 26;
      assign(node.children[2], { y: top });
      assign(node.children[3], { y: top + 18 });
    });
    this.drawGroups();
  }

  /** For each router, 1 if its links leave more room below it than above, or else -1. */
  freerSides() {
    const downward = this.points.map(() => 0);
    for (const { a, b } of this.film.links) {
      const weight = steepness(this.points[a], this.points[b]) ** 3;
      downward[a] += weight;
      downward[b] -= weight;
    }
    return downward.map((it) => (it > 0.05 ? -1 : 1));
  }

  /** From a router to its nearest. */
  usualDistance() {
    const nearest = this.points.map(([x, y], i) =>
      this.points.reduce(
        (least, it, j) => (i === j ? least : Math.min(least, Math.hypot(it[0] - x, it[1] - y))),
        999,
      ),
    );
    return nearest.sort((a, b) => a - b)[nearest.length >> 1];
  }

  drawGroups() {
    /** @type {Map<number, number[][]>} */
    const ases = new Map();
    for (const [id, it] of this.film.routers.entries())
      ases.set(it.asn, [...(ases.get(it.asn) ?? []), this.points[id]]);
    byId("groups").replaceChildren();
    for (const [asn, points] of ases) {
      if (points.length < 2 || ases.size < 2) continue;
      const [x, y] = points.reduce((top, it) => (it[1] < top[1] ? it : top));
      const margin = 2.6 * this.radius;
      byId("groups").append(
        shape("path", { class: "group", d: hull(points), "stroke-width": 2 * margin }),
        shape(
          "text",
          { class: "group-name", x, y: y - margin - (this.hasNames ? 26 : 5) },
          `AS${asn}`,
        ),
      );
    }
  }

  /** @param {View} view */
  draw(view) {
    const { film } = this;
    const troubles = film.troublesAt(view.time, view.prefix);
    /** @type {Record<string, string | number>[]} */
    const arrows = [];
    const head = this.radius * 1.1;
    const allHops = film.routers.map((_, id) => film.hopsAt(view.time, id, view.prefix));
    allHops.forEach((hops, id) => {
      const kinds = troubles.filter((it) => it.routers.includes(id)).map((it) => it.kind);
      this.drawRouter(view, id, hops, kinds);
      for (const next of hops) {
        if (typeof next !== "number" || next < 0) continue;
        const loops = troubles.some(
          (it) => it.kind === "loop" && it.routers.includes(id) && it.routers.includes(next),
        );
        const [from, to] = [this.points[id], this.points[next]];
        const meetsLabel = this.hasNames && this.labelSides[next] * steepness(to, from) > 0.35;
        const clearance = meetsLabel
          ? Math.min(42, Math.hypot(to[0] - from[0], to[1] - from[1]) / 4)
          : 0;
        const d = arrow(
          from,
          to,
          this.radius + 4,
          head,
          allHops[next].includes(id) ? head * 0.7 : 0,
          clearance,
        );
        arrows.push({
          class: loops ? "arrow loop" : "arrow",
          d,
          "data-hop": `${film.routers[id].name}>${film.routers[next].name}`,
        });
      }
    });
    const chosen =
      view.chosen.kind === "session" ? [view.chosen.id, film.ends[view.chosen.id].far] : [];
    film.links.forEach((it, id) => {
      const failed = film.health.at(view.time, id)?.[0];
      const marks = [
        it.b_is === "peer" && "peer",
        failed && "failed",
        chosen.includes(this.lines[id].session ?? -1) && "chosen",
      ];
      assign(this.lines[id].line, { class: ["link", ...marks.filter(Boolean)].join(" ") });
      if (failed)
        arrows.push({
          class: "cross",
          d: cross(between(this.points[it.a], this.points[it.b], 0.5)),
          "data-hop": "",
        });
    });
    fill(byId("arrows"), arrows);
    fill(byId("flights"), this.flightsOf(view));
  }

  /**
   * @param {View} view
   * @param {number} id
   * @param {(number | string)[]} hops
   * @param {(keyof WORDS)[]} troubles
   */
  drawRouter(view, id, hops, troubles) {
    const health = HEALTH[this.film.routerHealth.at(view.time, id)?.[0] ?? 0];
    const isChosen = view.chosen.kind === "router" && view.chosen.id === id;
    const isOrigin = hops.includes("delivered");
    const isWanted = this.hasNotes || (!hops.length && this.hasNames);
    const [best] = isWanted ? this.film.candidatesAt(view.time, id, view.prefix) : [];
    const marks = [
      hops.length ? "routed" : best && !best.verdict && "holds",
      isOrigin && "origin",
      ...troubles,
      health && "down",
      isChosen && "chosen",
    ];
    assign(this.nodes[id], { class: ["router", ...marks.filter(Boolean)].join(" ") });
    const path = this.hasNotes && best && !best.verdict && best.from ? pathText(best.route) : "";
    const trouble = health || troubles.map((it) => WORDS[it]).join(", ");
    const texts = [
      health ? "×" : troubles.some((it) => it !== "oscillating") ? "!" : isOrigin ? "★" : "",
      this.hasNames || isChosen || isOrigin ? this.film.routers[id].name : "",
      this.hasNames ? [path, trouble].filter(Boolean).join(" ") : "",
    ];
    texts.forEach((text, index) => {
      if (this.nodes[id].children[index + 1].textContent !== text)
        this.nodes[id].children[index + 1].textContent = text;
    });
  }

  /** UPDATEs about other prefixes are left out. */
  flightsOf(/** @type {View} */ view) {
    const { film } = this;
    const prefix = film.prefixes[view.prefix];
    const flights = [];
    for (const message of film.inFlightAt(view.time)) {
      const { announced, withdrawn } = message.content;
      const kind = announced?.includes(prefix)
        ? "announcement"
        : withdrawn?.includes(prefix)
          ? "withdrawal"
          : kindOf(message);
      if ((announced || withdrawn) && !announced?.includes(prefix) && !withdrawn?.includes(prefix))
        continue;
      const end = film.ends[message.end];
      const progress = (view.time - message.sent) / (landing(message) - message.sent);
      const share = 0.22 + progress * (message.received < 0 ? 0.25 : 0.56);
      const at = between(
        this.points[end.router],
        this.points[film.ends[end.far].router],
        share,
        this.radius * 0.8,
      );
      const isChosen = view.chosen.kind === "message" && view.chosen.id === message.id;
      flights.push({
        class: `flight ${kind}${isChosen ? " chosen" : ""}`,
        d: token(kind, at, Math.max(3.5, this.radius * 0.6)),
        "data-action": `message:${message.id}`,
      });
      if (flights.length === MOST_FLIGHTS) break;
    }
    return flights;
  }

  /** Keeps the point under the pointer where it is. */
  zoomBy(/** @type {number} */ factor, /** @type {number[]} */ fromCentre = [0, 0]) {
    const zoom = Math.max(0.3, Math.min(100, this.zoom * factor));
    this.shift = this.shift.map(
      (it, axis) => fromCentre[axis] + ((it - fromCentre[axis]) * zoom) / this.zoom,
    );
    this.zoom = zoom;
  }

  centreOn(/** @type {number} */ router) {
    const { width, height } = this.svg.getBoundingClientRect();
    this.shift = this.shift.map(
      (it, axis) => it + [width, height][axis] / 2 - this.points[router][axis],
    );
    if (!this.hasNames) this.zoomBy(3);
  }
}

/**
 * Reuses the paths that a layer has.
 * @param {Element} layer
 * @param {Record<string, string | number>[]} paths
 */
function fill(layer, paths) {
  while (layer.children.length > paths.length) layer.lastChild?.remove();
  while (layer.children.length < paths.length) layer.append(shape("path", {}));
  for (const [index, path] of paths.entries()) assign(layer.children[index], path);
}
