// The timeline, on which a stretch in which nothing happens takes little room.
import { assign, byId, link, seconds, shape } from "viewer/dom.js";
import { countUntil, kindOf, landing } from "viewer/film.js";

const BARS = 300;
const same = (/** @type {number} */ it) => it;

export class Timeline {
  /** @param {import("viewer/film.js").Film} film */
  constructor(film) {
    this.film = film;
    const stateTimes = new Set(film.states.times());
    const telling = film.messages.filter(
      (it) => kindOf(it) !== "keepalive" || stateTimes.has(it.sent) || it.received < 0,
    );
    const times = new Set([
      0,
      film.end,
      ...stateTimes,
      ...film.hops.times(),
      ...film.candidates.times(),
      ...film.health.times(),
    ]);
    for (const phase of film.phases) times.add(phase.start);
    for (const message of telling) times.add(message.sent).add(landing(message));
    /** The moments at which something happens. */
    this.moments = Float64Array.from([...times].filter((it) => it <= film.end)).sort();

    const flights = Float64Array.from(telling.map((it) => landing(it) - it.sent)).sort();
    /** What the usual message takes, and so the most room that any gap gets. */
    this.beat = flights[flights.length >> 1] || 10_000;
    this.places = new Float64Array(this.moments.length);
    for (let i = 1; i < this.moments.length; i++) {
      this.places[i] =
        this.places[i - 1] + Math.min(1, (this.moments[i] - this.moments[i - 1]) / this.beat);
    }
    this.length = this.places[this.places.length - 1] || 1;
    this.draw(telling);
  }

  /** In beats from the start. */
  placeOf(/** @type {number} */ time) {
    return interpolate(this.moments, this.places, time);
  }

  timeAt(/** @type {number} */ place) {
    return Math.round(interpolate(this.places, this.moments, place));
  }

  /** The next moment, or the one before. */
  step(/** @type {number} */ time, /** @type {number} */ direction) {
    const index =
      direction > 0
        ? countUntil(this.moments, time, same)
        : countUntil(this.moments, time - 1, same) - 1;
    return this.moments[Math.max(0, Math.min(this.moments.length - 1, index))];
  }

  /** @param {import("viewer/film.js").Message[]} messages */
  draw(messages) {
    const share = (/** @type {number} */ time) => this.placeOf(time) / this.length;
    const counts = new Array(BARS + 1).fill(0);
    for (const it of messages)
      if (it.content.type === "update") counts[Math.floor(BARS * share(it.sent))]++;
    const idle = [];
    for (let i = 1; i < this.moments.length; i++) {
      if (this.moments[i] - this.moments[i - 1] < 20 * this.beat) continue;
      idle.push(
        `M${(BARS * this.places[i - 1]) / this.length} 0v1H${(BARS * this.places[i]) / this.length}V0z`,
      );
    }
    assign(byId("activity"), { viewBox: `0 0 ${BARS} 1` });
    byId("activity").append(shape("path", { class: "idle", d: idle.join("") }), bars(counts));

    const phases = this.film.phases.filter((it) => it.start <= this.film.end);
    phases.forEach((phase, index) => {
      const mark = link(phase.event, `time:${phase.start}`);
      const [from, to] = [share(phase.start), share(phases[index + 1]?.start ?? this.film.end)];
      mark.className = "";
      mark.title = `${seconds(phase.start)}: ${phase.event}`;
      mark.style.cssText = `left: ${100 * from}%; max-width: ${100 * (to - from)}%`;
      byId("events").append(mark);
    });
  }
}

/**
 * One unit wide each, in a box that is one unit high.
 * @param {number[]} counts
 */
export function bars(counts) {
  const most = Math.max(1, ...counts);
  return shape("path", {
    d: counts.map((it, x) => (it ? `M${x} 1v${-Math.max(0.08, it / most)}h1V1z` : "")).join(""),
  });
}

/**
 * @param {Float64Array} from
 * @param {Float64Array} to
 * @param {number} value
 */
function interpolate(from, to, value) {
  const i = Math.max(0, countUntil(from, value, same) - 1);
  if (i === from.length - 1) return to[i];
  return to[i] + ((to[i + 1] - to[i]) * Math.max(0, value - from[i])) / (from[i + 1] - from[i]);
}
