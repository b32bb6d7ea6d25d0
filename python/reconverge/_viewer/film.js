// A recorded run, and its state at any moment. Times are whole microseconds.

/** @typedef {Record<string, any>} Fields */
/** @typedef {{router: number, far: number, link: number, address: string}} End */
/** @typedef {{id: number, sent: number, received: number, end: number, content: Fields, cause: number}} Message */
/** @typedef {{from: string, route: Fields, verdict: string}} Candidate */
/** @typedef {{kind: "loop" | "hole" | "oscillating", prefix: string, routers: number[], start: number, end: number, text: string}} Trouble */

export const HEALTH = ["", "silently down", "down"];
const LONGEST_LOST_FLIGHT = 20_000;

/**
 * How many of a sorted list's items are at or before a time.
 * @template T
 * @param {ArrayLike<T>} items
 * @param {number} time
 * @param {(item: T) => number} timeOf
 */
export function countUntil(items, time, timeOf) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (timeOf(items[middle]) <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Rows of a time, some keys and some values, grouped by their keys. */
class Changes {
  /**
   * @param {number[]} numbers
   * @param {number} keys
   * @param {number} values
   */
  constructor(numbers, keys, values) {
    this.numbers = numbers;
    this.keys = keys;
    this.width = 1 + keys + values;
    /** @type {Map<number, number[]>} */
    this.rows = new Map();
    for (let row = 0; row < numbers.length; row += this.width) {
      const key = numbers[row + 1] * 4096 + (keys > 1 ? numbers[row + 2] : 0);
      const rows = this.rows.get(key);
      if (rows) rows.push(row);
      else this.rows.set(key, [row]);
    }
  }

  /** The rows up to a time, each as its time and its values. */
  until(/** @type {number} */ time, /** @type {number} */ first, second = 0, most = Infinity) {
    const rows = this.rows.get(first * 4096 + second) ?? [];
    const count = countUntil(rows, time, (row) => this.numbers[row]);
    return rows
      .slice(Math.max(0, count - most), count)
      .map((row) => [
        this.numbers[row],
        ...this.numbers.slice(row + 1 + this.keys, row + this.width),
      ]);
  }

  /** The values that hold at a time, if any do. */
  at(/** @type {number} */ time, /** @type {number} */ first, second = 0) {
    return this.until(time, first, second, 1)[0]?.slice(1);
  }

  times() {
    return this.numbers.filter((_, index) => index % this.width === 0);
  }
}

export class Film {
  /** @param {Fields} data */
  constructor(data) {
    this.data = data;
    /** @type {{name: string, asn: number}[]} */
    this.routers = data.routers;
    /** @type {{a: number, b: number, b_is: string}[]} */
    this.links = data.links;
    /** @type {End[]} */
    this.ends = data.ends;
    /** @type {string[]} */
    this.prefixes = data.prefixes;
    /** @type {any[]} */
    this.values = data.values;
    this.routerIds = new Map(this.routers.map((it, id) => [it.name, id]));
    /** @type {{start: number, event: string, convergence_s: number, updates: number, verdict: string}[]} */
    this.phases = data.result.phases.map((/** @type {Fields} */ it) => ({
      ...it,
      start: micros(it.start_s),
    }));
    this.end = data.cut_at < 0 ? micros(data.result.end_s) : data.cut_at;

    this.hops = new Changes(data.hops, 2, 1); // prefix, router: the next routers
    this.candidates = new Changes(data.candidates, 2, 4); // router, prefix: slot, sender, route, verdict
    this.states = new Changes(data.states, 1, 3); // end: connection, state, event
    this.timers = new Changes(data.timers, 1, 3); // end: the state's timer, its deadline, the keepalive's
    this.pacing = new Changes(data.pacing, 1, 2); // end: timer, deadline
    this.health = new Changes(data.health, 1, 1); // link: health
    this.routerHealth = new Changes(data.router_health, 1, 1);

    /** @type {Message[]} */
    this.messages = [];
    /** @type {Message[][]} */
    this.messagesFrom = this.ends.map(() => []);
    for (let row = 0; row < data.messages.length; row += 5) {
      const [sent, received, end, content, cause] = data.messages.slice(row, row + 5);
      const message = { id: row / 5, sent, received, end, content: this.values[content], cause };
      this.messages.push(message);
      this.messagesFrom[end].push(message);
    }
    this.longestFlight = this.messages.reduce(
      (most, it) => Math.max(most, landing(it) - it.sent),
      0,
    );
    this.troubles = this.readTroubles(data.result);
  }

  /** @param {Fields} result */
  readTroubles(result) {
    /** @type {(kind: Trouble["kind"], it: Fields, start: number, end: number | null, text: string) => Trouble} */
    const trouble = (kind, it, start, end, text) => ({
      kind,
      prefix: it.prefix,
      routers: it.routers.map((/** @type {string} */ name) => this.routerIds.get(name) ?? -1),
      start: micros(start),
      end: end === null ? Infinity : micros(end),
      text,
    });
    const phases = result.phases;
    /** @type {Trouble[]} */
    const all = [];
    for (const it of result.loops)
      all.push(
        trouble(
          "loop",
          it,
          it.start_s,
          it.end_s,
          `Loop: ${[...it.routers, it.routers[0]].join(" > ")}`,
        ),
      );
    for (const it of result.black_holes)
      all.push(trouble("hole", it, it.start_s, it.end_s, `Black hole at ${it.routers[0]}`));
    for (const it of result.oscillations)
      all.push(
        trouble(
          "oscillating",
          it,
          phases[it.phase].start_s,
          phases[it.phase + 1]?.start_s ?? null,
          `Oscillation: ${it.cause}`,
        ),
      );
    return all;
  }

  troublesAt(/** @type {number} */ time, /** @type {number} */ prefix) {
    return this.troubles.filter(
      (it) =>
        (it.prefix ?? this.prefixes[prefix]) === this.prefixes[prefix] &&
        it.start <= time &&
        time < it.end,
    );
  }

  /** @returns {(number | string)[]} Routers, -1 for one that is not shown, "delivered" or "dropped". */
  hopsAt(/** @type {number} */ time, /** @type {number} */ router, /** @type {number} */ prefix) {
    return this.values[this.hops.at(time, prefix, router)?.[0] ?? -1] ?? [];
  }

  /** The best first. */
  candidatesAt(
    /** @type {number} */ time,
    /** @type {number} */ router,
    /** @type {number} */ prefix,
  ) {
    /** @type {Map<number, Candidate>} */
    const held = new Map();
    for (const [, slot, from, route, verdict] of this.candidates.until(time, router, prefix)) {
      if (from < 0) held.delete(slot);
      else
        held.set(slot, {
          from: this.values[from],
          route: this.values[route],
          verdict: this.values[verdict],
        });
    }
    return [...held.values()].sort((a, b) => Number(!!a.verdict) - Number(!!b.verdict));
  }

  /** That of the connection which has come furthest, with when and why it was entered. */
  stateAt(/** @type {number} */ time, /** @type {number} */ end) {
    const slots = [0, 1].map(() => ({ state: "Idle", since: 0, event: "" }));
    for (const [since, slot, state, event] of this.states.until(time, end))
      slots[slot] = { state: this.values[state], since, event: this.values[event] };
    return slots.sort(
      (a, b) => STATES.indexOf(b.state) - STATES.indexOf(a.state) || b.since - a.since,
    )[0];
  }

  /** @returns {[string, number][]} Each one's name and deadline. */
  timersAt(/** @type {number} */ time, /** @type {number} */ end) {
    const [name, deadline, keepalive] = this.timers.at(time, end) ?? [0, -1, -1];
    const { state, since } = this.stateAt(time, end);
    const pacing = this.pacing
      .until(time, end)
      .filter(([start]) => state === "Established" && start >= since);
    /** @type {[string, number][]} */
    const all = [
      [this.values[name], deadline],
      ["Keepalive", keepalive],
    ];
    for (const [, timer, until] of pacing) all.push([this.values[timer], until]);
    return all.filter(([, until]) => until > time);
  }

  /** What an end has told its peer of a prefix since their session came up. */
  advertisedAt(
    /** @type {number} */ time,
    /** @type {number} */ end,
    /** @type {string} */ prefix,
  ) {
    const { state, since } = this.stateAt(time, end);
    /** @type {Map<number, Message>} */
    const paths = new Map();
    for (const message of state === "Established" ? this.messagesFrom[end] : []) {
      if (message.sent < since || message.sent > time) continue;
      for (const list of ["withdrawn", "announced"]) {
        message.content[list]?.forEach((/** @type {string} */ it, /** @type {number} */ index) => {
          const path = message.content[`${list}_path_ids`]?.[index] ?? 0;
          if (it === prefix && list === "withdrawn") paths.delete(path);
          else if (it === prefix) paths.set(path, message);
        });
      }
    }
    return [...paths.values()];
  }

  inFlightAt(/** @type {number} */ time) {
    const sentBy = (/** @type {number} */ moment) =>
      countUntil(this.messages, moment, (it) => it.sent);
    return this.messages
      .slice(sentBy(time - this.longestFlight - 1), sentBy(time))
      .filter((it) => time < landing(it));
  }

  /** From the event that started it. */
  causesOf(/** @type {Message} */ message) {
    const chain = [];
    for (let at = message.cause; at >= 0; at = this.data.causes[3 * at + 1]) {
      chain.push({
        time: this.data.causes[3 * at],
        text: this.values[this.data.causes[3 * at + 2]],
      });
    }
    return chain.reverse();
  }

  routerOf(/** @type {number} */ end) {
    return this.routers[this.ends[end].router];
  }
}

export const STATES = ["Idle", "Connect", "Active", "OpenSent", "OpenConfirm", "Established"];

/** @param {number} seconds */
const micros = (seconds) => Math.floor(seconds * 1e6 + 1e-4);

/** @param {Message} message */
export const landing = (message) =>
  message.received < 0 ? message.sent + LONGEST_LOST_FLIGHT : message.received;

/** @param {Message} message */
export function kindOf({ content }) {
  if (content.type !== "update" || !(content.announced || content.withdrawn))
    return content.end_of_rib ? "end_of_rib" : content.type;
  return content.announced ? "announcement" : "withdrawal";
}

/** @param {Fields} route */
export function pathText(route) {
  const words = (/** @type {any[]} */ hops) =>
    hops.map((it) => (Array.isArray(it) ? `{${it}}` : it)).join(" ");
  const members = route.confederation_path ? `(${words(route.confederation_path)}) ` : "";
  return `[${(members + words(route.as_path ?? [])).trim()}]`;
}

/** @param {Fields} route */
export function routeText(route) {
  const communities = ["communities", "large_communities", "extended_communities"].flatMap(
    (key) => route[key] ?? [],
  );
  const parts = [pathText(route)];
  if ("local_pref" in route) parts.push(`local_pref ${route.local_pref}`);
  if ("med" in route) parts.push(`med ${route.med}`);
  if (route.origin !== "igp") parts.push(`origin ${route.origin}`);
  return [...parts, ...communities].join(", ");
}
