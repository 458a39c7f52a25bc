// The format matrix tab.

import { button, h, input, primary, segments, select, toggle } from "./dom.js";
import { RULE_NAMES } from "./verdict.js";

export class MatrixTab {
  constructor(app) {
    Object.assign(this, { app, cells: [], total: 0, running: false, drivers: ["auto"], rules: "angle" });
    this.filter = { path: "", state: "", text: "" };
  }

  /** The cells that the kernel already has. */
  async adopt() {
    this.cells = (await this.app.link.ask("matrix_step", { have: 0 })).cells;
    this.total = this.cells.length;
    this.app.render();
  }

  async run() {
    const { link, render } = this.app;
    const run = (this.running = {});
    try {
      const { total } = await link.ask("matrix_start", { paths: this.filter.path ? [this.filter.path] : null, drivers: this.drivers, rules: this.rules });
      Object.assign(this, { total, cells: [] });
      while (this.running === run && this.cells.length < total) {
        render();
        const { cells } = await link.ask("matrix_step", { have: this.cells.length });
        if (this.running === run || !this.running) this.cells.push(...cells);
      }
    } finally {
      if (this.running === run) this.running = false;
      render();
    }
  }

  view() {
    const { app, filter, cells } = this;
    const { paths, states } = app.fixed;
    const narrow = (name) => (value) => ((filter[name] = value), app.render());
    const flip = (driver) => {
      const others = this.drivers.filter((name) => name !== driver);
      this.drivers = others.length < this.drivers.length && others.length ? others : [...others, driver];
      app.render();
    };
    const matches = (cell) => cell.path === (filter.path || cell.path) && cell.state === (filter.state || cell.state) && cell.format.toLowerCase().includes(filter.text.toLowerCase());
    const tile = (cell, index) =>
      matches(cell) && h("button.tile", { type: "button", "data-state": cell.state, title: `${cell.format}\n${cell.detail}`, onclick: () => app.openImport("cell", index) },
        cell.thumbnail ? h("img", { src: cell.thumbnail, alt: "" }) : h("span.blank", {}, states[cell.state][0]),
        h("span", {},
          h("b", {}, cell.format.replace(/^(DXGI_FORMAT_|D3DFMT_|MTLPixelFormat)|GL_/g, "")),
          h("span", {}, `${cell.path} · ${cell.direction} · ${cell.fidelity ?? cell.driver}`),
          h("span", {}, states[cell.state], cell.max_error !== null && ` ±${cell.max_error.toPrecision(1)}`),
          h("span.muted", {}, `Spec ${cell.spec ? "✕" : "✓"} ANGLE ${cell.angle ? "✕" : "✓"}`)));
    const count = (state) => cells.filter((cell) => cell.state === state).length;
    return [
      h(".row", {},
        primary(this.running ? "Stop" : "Run the matrix", "Make the EGL import for every format, then sample it and draw into it", () => (this.running ? (this.running = false) : app.attempt(() => this.run()))),
        h(".segments", { role: "group", "aria-label": "Drivers" }, ["auto", "native", "gles", "reference"].map((driver) => toggle(driver, "Who makes the EGL and GL calls. Pick several to compare them", this.drivers.includes(driver), () => flip(driver)))),
        segments("Matrix rules", "Who decides what the EGL call answers", Object.entries(RULE_NAMES), this.rules, (rules) => ((this.rules = rules), app.render())),
        this.total > 0 && [h("progress", { max: this.total, value: cells.length, "aria-label": "Progress" }), h("span.muted", {}, `${cells.length} of ${this.total}`)]),
      h(".row", {},
        select("Path", "Only the formats of one EGL extension", [["", "Every path"], ...Object.entries(paths)], filter.path, narrow("path")),
        select("State", "Only the imports that ended in one way", [["", "Every state"], ...Object.entries(states).map(([state, label]) => [state, `${label} (${count(state)})`])], filter.state, narrow("state")),
        input("Filter formats", "Only the formats with this in their name", filter.text, () => {}, { placeholder: "filter by name", size: 14, oninput: (event) => narrow("text")(event.target.value) }),
        h(".spacer"),
        cells.length > 0 && ["html", "json", "csv"].map((kind) => button(kind.toUpperCase(), "Save every cell's verdicts and errors", () => app.save(kind), { "aria-label": `Save as ${kind.toUpperCase()}` }))),
      cells.length ? h(".tiles", {}, cells.map(tile)) : h("p.muted", {}, "Reads and draws every format, and checks the pixels against NumPy. Click a cell to try it on your own source."),
      h(".muted", {}, [...new Set(cells.map((cell) => cell.renderer))].filter(Boolean).join("; ")),
    ];
  }
}
