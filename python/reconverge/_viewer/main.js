// Loads the run, keeps what is being looked at, and answers the mouse and the keyboard.
import { byId, counted, field, seconds } from "viewer/dom.js";
import { countUntil, Film } from "viewer/film.js";
import { NetworkMap } from "viewer/map.js";
import { PANELS } from "viewer/panels.js";
import { Timeline } from "viewer/timeline.js";

/** @typedef {{time: number, prefix: number, layout: string, chosen: {kind: string, id: number}}} View */

const BEATS_PER_SECOND = 1.2;
const LONGEST_PLAY_S = 90;
const SCRUB_STEPS = 100_000;

async function load() {
  const text = atob(byId("film").textContent ?? "");
  const packed = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) packed[i] = text.charCodeAt(i);
  return new Film(
    await new Response(
      new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip")),
    ).json(),
  );
}

const film = await load();
const map = new NetworkMap(film);
const timeline = new Timeline(film);
const layouts = Object.keys(film.data.layouts);
const usualPrefix =
  film.troubles.findLast((it) => it.kind !== "hole")?.prefix ??
  film.prefixes.findLast((it) => it && film.phases.at(-1)?.event.includes(it));
/** @type {View} */
const view = {
  time: 0,
  prefix: Math.max(0, film.prefixes.indexOf(usualPrefix ?? "?")),
  layout: layouts[0],
  chosen: { kind: "none", id: 0 },
};
let isPlaying = false;
let addressTimer = 0;

function draw() {
  map.draw(view);
  byId("panel").replaceChildren(...PANELS[view.chosen.kind](film, view));
  byId("clock").textContent = seconds(view.time);
  byId("play").textContent = isPlaying ? "Pause" : "Play";
  field("scrub").value = String((SCRUB_STEPS * timeline.placeOf(view.time)) / timeline.length);
  field("prefix").value = String(view.prefix);
  field("layout").value = view.layout;
  const phase = film.phases[countUntil(film.phases, view.time, (it) => it.start) - 1];
  byId("status").textContent =
    `${phase.event} · ${counted(film.inFlightAt(view.time).length, "message")} in flight`;
  clearTimeout(addressTimer);
  addressTimer = setTimeout(writeAddress, 150); // Browsers limit how often it may change.
}

function rearrange() {
  map.place(view.layout);
  draw();
}

function writeAddress() {
  const { kind, id } = view.chosen;
  const parts = new URLSearchParams({
    t: String(view.time / 1e6),
    prefix: film.prefixes[view.prefix] ?? "",
    layout: view.layout,
  });
  if (kind !== "none") parts.set(kind, kind === "router" ? film.routers[id].name : String(id));
  if (location.protocol !== "about:") history.replaceState(null, "", `#${parts}`);
}

function readAddress() {
  const parts = new URLSearchParams(location.hash.slice(1));
  view.time = within(Math.round(1e6 * Number(parts.get("t"))) || 0);
  if (!parts.has("t"))
    view.time = within(film.phases.length > 1 ? (film.phases.at(-1)?.start ?? 0) : film.end);
  view.prefix = film.prefixes.includes(parts.get("prefix") || "?")
    ? film.prefixes.indexOf(parts.get("prefix") ?? "")
    : view.prefix;
  view.layout = layouts.find((it) => it === parts.get("layout")) ?? view.layout;
  view.chosen = { kind: "none", id: 0 };
  for (const [kind, all] of Object.entries({
    router: film.routers,
    session: film.ends,
    message: film.messages,
  })) {
    const id =
      kind === "router" ? film.routerIds.get(parts.get(kind) ?? "") : Number(parts.get(kind) ?? -1);
    if (id !== undefined && all[id]) view.chosen = { kind, id };
  }
  rearrange();
}

const within = (/** @type {number} */ time) => Math.max(0, Math.min(film.end, time));

function goTo(/** @type {number} */ time) {
  isPlaying = false;
  view.time = within(time);
  draw();
}

function togglePlay() {
  isPlaying = !isPlaying;
  let place = view.time >= film.end ? 0 : timeline.placeOf(view.time);
  let before = performance.now();
  const frame = (/** @type {number} */ now) => {
    if (!isPlaying) return;
    const pace =
      Math.max(BEATS_PER_SECOND, timeline.length / LONGEST_PLAY_S) * Number(field("speed").value);
    place += (pace * Math.max(0, now - before)) / 1000;
    before = now;
    view.time = timeline.timeAt(place);
    isPlaying = place < timeline.length;
    draw();
    requestAnimationFrame(frame);
  };
  requestAnimationFrame(frame);
  draw();
}

function act(/** @type {string} */ action) {
  const [kind, number] = action.split(":");
  if (kind === "time") return goTo(Number(number));
  if (kind === "prefix") view.prefix = Number(number);
  else view.chosen = { kind, id: Number(number) };
  if (kind !== "prefix") byId("panel").scrollTop = 0;
  draw();
}

function zoom(
  /** @type {number} */ factor,
  /** @type {number[] | undefined} */ fromCentre = undefined,
) {
  map.zoomBy(factor, fromCentre);
  rearrange();
}

function fit() {
  Object.assign(map, { zoom: 1, shift: [0, 0] });
  rearrange();
}

function toggleTheme() {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme
    ? dataset.theme === "dark"
    : matchMedia("(prefers-color-scheme: dark)").matches;
  dataset.theme = isDark ? "light" : "dark";
}

function search() {
  const wanted = field("search").value.trim().toLowerCase();
  const names = film.routers.map((it) => it.name.toLowerCase());
  const id = names.includes(wanted)
    ? names.indexOf(wanted)
    : names.findIndex((it) => it.includes(wanted));
  field("search").setCustomValidity(id < 0 ? "No router that is shown has this name." : "");
  if (!wanted || !field("search").reportValidity()) return;
  view.chosen = { kind: "router", id };
  map.centreOn(id);
  field("search").blur();
  rearrange();
}

/** @type {Record<string, () => void>} */
const KEYS = {
  " ": togglePlay,
  ArrowLeft: () => goTo(timeline.step(view.time, -1)),
  ArrowRight: () => goTo(timeline.step(view.time, 1)),
  Home: () => goTo(0),
  End: () => goTo(film.end),
  "[": () => goTo(film.phases.findLast((it) => it.start < view.time)?.start ?? 0),
  "]": () => goTo(film.phases.find((it) => it.start > view.time)?.start ?? film.end),
  "+": () => zoom(1.3),
  "=": () => zoom(1.3),
  "-": () => zoom(1 / 1.3),
  0: fit,
  t: toggleTheme,
  "/": () => field("search").select(),
  Escape: () => act("none:0"),
};

function listenToPointer() {
  /** @type {{action: string | undefined, moved: number, onMap: boolean} | null} */
  let press = null;
  const actionAt = (/** @type {Event} */ event) =>
    /** @type {Element} */ (event.target).closest("[data-action]")?.getAttribute("data-action") ??
    undefined;
  addEventListener("pointerdown", (event) => {
    press = {
      action: actionAt(event),
      moved: 0,
      onMap: map.svg.contains(/** @type {Node} */ (event.target)),
    };
  });
  addEventListener("pointermove", (event) => {
    if (!press?.onMap || !event.buttons) return;
    press.moved += Math.abs(event.movementX) + Math.abs(event.movementY);
    map.shift = [map.shift[0] + event.movementX, map.shift[1] + event.movementY];
    rearrange();
  });
  addEventListener("pointerup", () => {
    if (press && press.moved < 5 && (press.action || press.onMap)) act(press.action ?? "none:0");
    press = null;
  });
  addEventListener("click", (event) => {
    const action = actionAt(event);
    if (action && event.detail === 0) act(action); // By the keyboard
  });
  const onWheel = (/** @type {WheelEvent} */ event) => {
    event.preventDefault();
    const { left, top, width, height } = map.svg.getBoundingClientRect();
    zoom(Math.exp(-event.deltaY / 400), [
      event.clientX - left - width / 2,
      event.clientY - top - height / 2,
    ]);
  };
  map.svg.addEventListener("wheel", onWheel, { passive: false });
}

function listenToControls() {
  const clicks = {
    play: togglePlay,
    back: KEYS.ArrowLeft,
    forward: KEYS.ArrowRight,
    theme: toggleTheme,
  };
  for (const [id, handler] of Object.entries(clicks)) byId(id).addEventListener("click", handler);
  byId("scrub").addEventListener("input", () =>
    goTo(timeline.timeAt((Number(field("scrub").value) * timeline.length) / SCRUB_STEPS)),
  );
  byId("prefix").addEventListener("change", () => act(`prefix:${field("prefix").value}`));
  byId("layout").addEventListener("change", () => {
    view.layout = field("layout").value;
    fit();
  });
  byId("search").addEventListener("change", search);
  byId("search").addEventListener("keydown", (event) => {
    if (event.key === "Enter") search();
    if (event.key === "Escape") field("search").blur();
  });
  // After the mouse has used a control, the keys go to the replay again.
  addEventListener(
    "click",
    ({ detail, target }) => detail && target instanceof HTMLButtonElement && target.blur(),
  );
  addEventListener("change", ({ target }) => target instanceof HTMLSelectElement && target.blur());
  addEventListener("keydown", (event) => {
    const isTaken = /** @type {Element} */ (event.target).matches(
      `#search, select${event.key === " " ? ", button" : ""}`,
    );
    if (isTaken || event.ctrlKey || event.metaKey || event.altKey || !KEYS[event.key]) return;
    event.preventDefault();
    KEYS[event.key]();
  });
  addEventListener("hashchange", readAddress);
  addEventListener("resize", rearrange);
}

function fillHeader() {
  const { title, result, cut_at: cutAt, has_all_prefixes: hasAllPrefixes } = film.data;
  byId("title").textContent = `${title}, seed ${result.seed}: ${result.verdict}`;
  byId("prefix").append(
    ...film.prefixes.flatMap((it, id) => (it ? [new Option(it, String(id))] : [])),
  );
  byId("layout").append(...layouts.map((it) => new Option(it)));
  byId("names").append(...film.routers.map((it) => new Option(it.name)));
  const limits = [
    result.routers > film.routers.length &&
      `${film.routers.length} of its ${counted(result.routers, "router")}, around ${film.routers[0].name}`,
    !hasAllPrefixes && `its first ${film.prefixes.filter(Boolean).length} prefixes`,
    cutAt >= 0 && `its first ${seconds(cutAt)}`,
  ].filter(Boolean);
  if (!limits.length) return;
  byId("notice").hidden = false;
  byId("notice").textContent =
    `This run is large, so the map shows ${limits.join(", and ")}. The charts cover all of it.`;
}

fillHeader();
listenToPointer();
listenToControls();
readAddress();
document.body.dataset.ready = "true";
