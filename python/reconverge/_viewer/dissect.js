// Cuts a message's bytes into its fields (RFC 4271 section 4). The core has decoded their values.
import { pathText } from "viewer/film.js";

/** @typedef {import("viewer/film.js").Fields} Fields */

/** @type {Record<number, string[]>} Each attribute's name, and its key in a route. */
const ATTRIBUTES = {
  1: ["ORIGIN", "origin"],
  2: ["AS_PATH", "path"],
  3: ["NEXT_HOP", "next_hop"],
  4: ["MULTI_EXIT_DISC", "med"],
  5: ["LOCAL_PREF", "local_pref"],
  6: ["ATOMIC_AGGREGATE", ""],
  7: ["AGGREGATOR", "aggregator"],
  8: ["COMMUNITIES", "communities"],
  9: ["ORIGINATOR_ID", "originator_id"],
  10: ["CLUSTER_LIST", "cluster_list"],
  14: ["MP_REACH_NLRI", "announced"],
  15: ["MP_UNREACH_NLRI", "withdrawn"],
  16: ["EXTENDED COMMUNITIES", "extended_communities"],
  17: ["AS4_PATH", "path"],
  18: ["AS4_AGGREGATOR", "aggregator"],
  32: ["LARGE_COMMUNITY", "large_communities"],
  35: ["ONLY_TO_CUSTOMER", "only_to_customer"],
};
const EXTENDED_LENGTH = 0x10;

/** @param {unknown} value */
function text(value) {
  if (Array.isArray(value)) return value.join(" ");
  return typeof value === "object" && value ? Object.keys(value).join(", ") : String(value ?? "");
}

class Cutter {
  /** @param {string} hex */
  constructor(hex) {
    this.octets = hex.match(/../g) ?? [];
    this.at = 0;
    /** @type {string[][]} Each field's bytes, name and value. */
    this.fields = [];
  }

  peek(/** @type {number} */ offset, /** @type {number} */ count) {
    return Number.parseInt(
      this.octets.slice(this.at + offset, this.at + offset + count).join(""),
      16,
    );
  }

  /** Without a value, the field is a number. */
  take(
    /** @type {number} */ count,
    /** @type {string} */ name,
    /** @type {unknown} */ value = this.peek(0, count),
  ) {
    const octets = this.octets.slice(this.at, this.at + count);
    if (octets.length) this.fields.push([octets.join(" "), name, text(value)]);
    this.at += octets.length;
    return Number(value);
  }
}

/**
 * @param {Cutter} cutter
 * @param {Fields} values
 */
function cutUpdate(cutter, values) {
  cutter.take(cutter.take(2, "Withdrawn length"), "Withdrawn", values.withdrawn ?? "");
  const end = cutter.take(2, "Attributes length") + cutter.at;
  while (cutter.at < Math.min(end, cutter.octets.length - 2)) {
    const width = cutter.peek(0, 1) & EXTENDED_LENGTH ? 2 : 1;
    const [name, key] = ATTRIBUTES[cutter.peek(1, 1)] ?? [`Attribute ${cutter.peek(1, 1)}`, ""];
    cutter.take(2 + width + cutter.peek(2, width), name, values[key] ?? "");
  }
  cutter.take(Infinity, "Announced", values.announced ?? "");
}

/**
 * @param {Fields} content
 * @param {Fields} route
 */
export function dissect(content, route) {
  const cutter = new Cutter(content.bytes);
  const values = { ...route, ...content, path: pathText(route) };
  if ((content.bgp_version ?? 4) < 4) {
    const {
      bytes: _bytes,
      attributes: _attributes,
      as_path: _path,
      path,
      ...rest
    } = /** @type {Fields} */ (values);
    const fields = Object.entries(route.as_path ? { ...rest, path } : rest).map(
      ([key, it]) => `${key} ${text(it)}`,
    );
    cutter.take(Infinity, "Message", fields.join("; "));
    return cutter.fields;
  }
  cutter.take(16, "Marker", "");
  cutter.take(2, "Length");
  cutter.take(1, "Type", content.type.toUpperCase());
  if (content.type === "malformed") cutter.fields.push(["", "Fault", content.error]);
  if (cutter.octets[18] === "02") cutUpdate(cutter, values);
  if (content.type === "open") {
    cutter.take(1, "Version");
    cutter.take(2, "My AS");
    cutter.take(2, "Hold time");
    cutter.take(4, "Identifier", content.router_id);
    cutter.take(1, "Parameters length");
    cutter.take(Infinity, "Capabilities", content.capabilities ?? "");
  }
  if (content.type === "notification") cutter.take(2, "Code, subcode", content.error);
  cutter.take(Infinity, "Data", content.family ?? "");
  return cutter.fields;
}
