// A widget's root, and its line to the kernel.

import { h, merged, patch } from "./dom.js";

const DISCONNECTED = "Disconnected: the kernel that made this widget has stopped or restarted. Run its cell again (Shift+Enter).";

class Link {
  constructor(model, el) {
    Object.assign(this, { model, waiting: new Map(), undo: [] });
    // JupyterLab would take the arrow keys and letters for its own shortcuts.
    this.root = h(".root", { "data-lm-suppress-shortcuts": "true" });
    this.root.classList.add("tex2jax_ignore", "mathjax_ignore");
    // It also cancels Enter in any text box inside a cell, with a listener on the box that this keeps it from reaching.
    this.root.addEventListener("beforeinput", (event) => event.stopPropagation(), { capture: true });
    this.notice = h(".notice", { role: "alert", hidden: true }, DISCONNECTED);
    el.append(this.notice, this.root);
    el.classList.add("pg-host");
    this.on("msg:custom", (message, buffers) => this.answered(message, buffers));
    this.on("change:_answered", () => this.answered({ id: this.get("_answered") }));
    // Jupyter marks each widget with this class when its kernel goes, or if it comes from a saved state.
    const check = () => this.setConnected(!el.classList.contains("jupyter-widgets-disconnected"));
    const watcher = new MutationObserver(check);
    watcher.observe(el, { attributeFilter: ["class"] });
    this.undo.push(() => watcher.disconnect());
    // anywidget can drop the listener that sets that class. Once a widget is live, this event only ever means its end.
    this.on("comm_live_update", () => this.setConnected(false));
    check();
  }

  get(name) {
    return this.model.get(name);
  }

  on(name, listener) {
    this.model.on(name, listener);
    this.undo.push(() => this.model.off(name, listener));
  }

  setConnected(connected) {
    Object.assign(this.root, { inert: !connected });
    this.notice.hidden = connected;
    if (!connected) for (const id of [...this.waiting.keys()]) this.answered({ id, reply: { failed: "The kernel did not answer." } });
  }

  answered({ id, reply }, buffers) {
    const promise = this.waiting.get(id);
    this.waiting.delete(id);
    if (reply?.failed) promise?.reject(new Error(reply.failed));
    else promise?.resolve({ ...reply, buffers });
  }

  ask(action, details = {}, buffers = []) {
    return new Promise((resolve, reject) => {
      const id = Math.random().toString(36).slice(2);
      this.waiting.set(id, { resolve, reject });
      try {
        if (this.root.inert) throw new Error(DISCONNECTED);
        this.model.send({ id, do: action, with: details }, undefined, buffers);
      } catch {
        this.setConnected(false);
      }
    });
  }
}

/** What anywidget needs, for a class that is made with a link, and has an `el` and a `kind` for the style sheet. */
export const widget = (Part) => ({
  render({ model, el }) {
    const link = new Link(model, el);
    const part = new Part(link);
    el.dataset.pgKind = part.kind;
    link.root.append(part.el);
    return () => link.undo.forEach((step) => step());
  },
});

/** A part that is just a view of the result's facts. */
export const factsPart = (kind, view) =>
  class {
    constructor(link) {
      Object.assign(this, { kind, el: h(".padded") });
      const show = () => patch(this.el, [link.get("_facts") ? view(link.get("_facts")) : h("p.muted", {}, "No result yet.")]);
      link.on("change:_facts", merged(show));
      show();
    }
  };
