// Shapes, as the data of SVG paths.

/** @typedef {number[]} Point */

/**
 * A share of the way from one point to another, and to the right of it.
 * @param {Point} from
 * @param {Point} to
 * @param {number} share
 */
export function between([x1, y1], [x2, y2], share, aside = 0) {
  const length = Math.hypot(x2 - x1, y2 - y1) || 1;
  return [
    x1 + (x2 - x1) * share - ((y2 - y1) * aside) / length,
    y1 + (y2 - y1) * share + ((x2 - x1) * aside) / length,
  ];
}

/**
 * It keeps clear of the circles at its ends.
 * @param {Point} from
 * @param {Point} to
 * @param {number} radius
 * @param {number} head
 */
export function arrow(from, to, radius, head, aside = 0, clearance = 0) {
  const length = Math.hypot(to[0] - from[0], to[1] - from[1]) || 1;
  const at = (/** @type {number} */ distance, width = 0) =>
    between(from, to, distance / length, aside + width).map((it) => it.toFixed(1));
  const tip = length - radius - clearance;
  return `M${at(radius)}L${at(tip - head)}L${at(tip - head, head / 2.4)}L${at(tip)}L${at(tip - head, -head / 2.4)}L${at(tip - head)}z`;
}

/**
 * Andrew's monotone chain.
 * @param {Point[]} points
 */
export function hull(points) {
  const sorted = [...points].sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  const turn = (/** @type {Point} */ a, /** @type {Point} */ b, /** @type {Point} */ c) =>
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
  const half = (/** @type {Point[]} */ list) => {
    /** @type {Point[]} */
    const chain = [];
    for (const point of list) {
      while (chain.length > 1 && turn(chain[chain.length - 2], chain[chain.length - 1], point) <= 0)
        chain.pop();
      chain.push(point);
    }
    return chain;
  };
  return `M${[...half(sorted), ...half(sorted.reverse())].join("L")}z`;
}

/**
 * Each kind of message has its own.
 * @param {string} kind
 * @param {Point} centre
 * @param {number} size
 */
export function token(kind, [x, y], size) {
  if (kind === "announcement")
    return `M${x - size} ${y}a${size} ${size} 0 1 0 ${2 * size} 0a${size} ${size} 0 1 0 ${-2 * size} 0z`;
  if (kind === "withdrawal")
    return `M${x - size} ${y - size}h${2 * size}v${2 * size}h${-2 * size}z`;
  if (kind === "notification") return `M${x} ${y - size}l${size} ${2 * size}h${-2 * size}z`;
  return `M${x} ${y - size}l${size} ${size}l${-size} ${size}l${-size} ${-size}z`;
}

/** @param {Point} centre */
export const cross = ([x, y], size = 9) =>
  `M${x - size} ${y - size}l${2 * size} ${2 * size}m0 ${-2 * size}l${-2 * size} ${2 * size}`;

/**
 * From 1 for straight down to -1 for straight up.
 * @param {Point} from
 * @param {Point} to
 */
export const steepness = ([x1, y1], [x2, y2]) => (y2 - y1) / (Math.hypot(x2 - x1, y2 - y1) || 1);
