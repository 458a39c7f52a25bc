// The device query's tab.

import { h, labelled, select } from "./dom.js";

export function deviceTable(app) {
  const { backend, backends, rows } = app.form.device;
  const row = ({ attribute, error, value }) =>
    h(".query", {}, h("code", {}, attribute), h("span", {}, h(error ? "span.bad" : "span.good", {}, error ? `✕ ${error} ` : "✓ "), h("span.muted", {}, value)));
  return h(".formats", { key: "device" },
    h(".legend", {}, labelled("eglQueryDeviceAttribEXT on", select("Display", "The back end whose EGLDeviceEXT is asked", backends, backend, (chosen) => app.edit("device", { backend: chosen })))),
    rows.map(row));
}

export function deviceVerdict({ rows, limit }) {
  const [{ error, reason }] = rows;
  return [
    h(".headline", { role: "status" }, h(error ? "b.badge.refused" : "b.badge", {}, error ? `✕ ${error}` : "✓ CGL context"),
      !error && h("span", {}, limit ?? "A second context, made from it, samples the display's texture.")),
    error && h(".refusal", {}, h("p.reason", {}, reason), h("p", {}, "The value is left as it was. Only ANGLE's OpenGL back end on macOS has a CGL context.")),
  ];
}
