// A diagram of a buffer's planes, rows and bits.

import { h } from "./dom.js";
import { factsPart } from "./link.js";

function planeDiagram(plane, index) {
  const row = plane.width * plane.texel;
  const padding = plane.pitch - row;
  const channel = ([name, shift, bits]) => h(".cell", { "data-channel": name, style: `flex:${bits}`, title: `bits ${shift} to ${shift + bits - 1}` }, `${name.toUpperCase()} ${bits}`);
  const line = (y) =>
    h(".memory-row", {}, h("span.offset", {}, String(y * plane.pitch)),
      h(".cell.filled", { style: "flex:5" }, `row ${y}: ${plane.width} texels, ${row} bytes`),
      padding > 0 && h(".cell.padding", { style: `flex:${Math.min(5, Math.max(1, (5 * padding) / row))}` }, `+${padding}`));
  const rows = [...new Set([0, 1, plane.height - 1])].filter((y) => y < plane.height);
  const reading = !plane.read_as ? "" : plane.read_as === plane.layout ? " · imported" : ` · imported as ${plane.read_as}`;
  return h("figure.plane", {},
    h("figcaption", {}, h("b", {}, `Plane ${index}`), ` ${plane.width}×${plane.height}${plane.layers > 1 ? ` × ${plane.layers} layers` : ""}, ${plane.layout}${reading}`),
    h(".memory-row", {}, h("span.offset", {}, "a texel"), plane.channels.map(channel)),
    h(".memory-row", {}, h("span.offset"), Array.from({ length: plane.texel }, (_, byte) => h(".ruler", {}, plane.texel > 8 ? String(byte) : `byte ${byte}`))),
    rows.map((y, i) => [i > 0 && y > rows[i - 1] + 1 && h(".memory-row", {}, h("span.offset", {}, "⋮")), line(y)]),
    h(".muted", {}, `Pitch ${plane.pitch} bytes: ${padding ? `${padding} of padding after each row` : "no padding"}. The lowest bit is on the left.`));
}

export const memory = (facts) => h(".columns", {}, facts.memory.length ? facts.memory.map(planeDiagram) : h("p.muted", {}, "The layout of this format is not modelled."));
export const MemoryPart = factsPart("memory", memory);
