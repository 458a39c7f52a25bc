// The format matrix tab.

class MatrixTab {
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
      matches(cell) && h("button.tile", { type: "button", "data-state": cell.state, title: `${cell.format}\n${cell.detail}`, onclick: () => app.openCell(index) },
        cell.thumbnail ? h("img", { src: cell.thumbnail, alt: "" }) : h("span.blank", {}, states[cell.state][0]),
        h("span", {},
          h("b", {}, cell.format.replace(/^(DXGI_FORMAT_|D3DFMT_|MTLPixelFormat)|GL_/g, "")),
          h("span", {}, `${cell.path} · ${cell.direction} · ${cell.fidelity ?? cell.driver}`),
          h("span", {}, states[cell.state], cell.max_error !== null && ` ±${cell.max_error.toPrecision(1)}`),
          h("span.muted", {}, `Spec ${cell.spec ? "✕" : "✓"} ANGLE ${cell.angle ? "✕" : "✓"}`)));
    const count = (state) => cells.filter((cell) => cell.state === state).length;
    return [
      h(".row", {},
        h("button.button.primary", { type: "button", onclick: () => (this.running ? (this.running = false) : app.attempt(() => this.run())) }, this.running ? "Stop" : "Run the matrix"),
        h(".segments", { role: "group", "aria-label": "Drivers" }, ["auto", "native", "gles", "reference"].map((driver) => toggle(driver, this.drivers.includes(driver), () => flip(driver)))),
        segments("Matrix rules", Object.entries(RULE_NAMES), this.rules, (rules) => ((this.rules = rules), app.render())),
        this.total > 0 && [h("progress", { max: this.total, value: cells.length, "aria-label": "Progress" }), h("span.muted", {}, `${cells.length} of ${this.total}`)]),
      h(".row", {},
        select("Path", [["", "Every path"], ...Object.entries(paths)], filter.path, narrow("path")),
        select("State", [["", "Every state"], ...Object.entries(states).map(([state, label]) => [state, `${label} (${count(state)})`])], filter.state, narrow("state")),
        input("Filter formats", filter.text, () => {}, { placeholder: "filter by name", size: 14, oninput: (event) => narrow("text")(event.target.value) }),
        h(".spacer"),
        cells.length > 0 && ["html", "json", "csv"].map((kind) => button(kind.toUpperCase(), () => app.save(kind), { "aria-label": `Save as ${kind.toUpperCase()}` }))),
      cells.length ? h(".tiles", {}, cells.map(tile)) : h("p.muted", {}, "Reads and draws every format, and checks the pixels against NumPy. Click a cell to open it."),
      h(".muted", {}, [...new Set(cells.map((cell) => cell.renderer))].filter(Boolean).join("; ")),
    ];
  }
}
