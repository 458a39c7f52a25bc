// The EGL and GL calls that a result stands for.

import { h } from "./dom.js";
import { factsPart } from "./link.js";

function callLine(call) {
  const name = call.slice(0, call.indexOf("("));
  return h(/\/\/ (EGL_|undefined)/.test(call) ? "li.bad" : "li", {}, h("b", {}, name), call.slice(name.length));
}

export const calls = (facts) => h("ol.calls", { tabindex: 0, "aria-label": "Calls" }, facts.calls.map(callLine));
export const CallsPart = factsPart("calls", calls);
