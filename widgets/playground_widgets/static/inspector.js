// The inspector: tabs, the format table beside the result, and drawers underneath.

const UPLOAD_PIECE = 4 << 20;

class Inspector {
  constructor(model, link) {
    Object.assign(this, { model, link, drafts: {}, answers: {}, pending: [], drawer: null, failure: "", language: "python" });
    this.id = `pg-${Math.random().toString(36).slice(2)}`;
    this.render = merged(() => this.layOut());
    this.viewer = new Viewer(model, link);
    this.matrix = new MatrixTab(this);
    this.inMatrix = this.fixed.opens_on_matrix;
    this.parts = Object.fromEntries(["top", "picker", "above", "below", "rest"].map((name) => [name, h(`.${name}`)]));
    const { top, picker, above, below, rest } = this.parts;
    this.main = h(".main", {}, picker, h(".result", {}, above, this.viewer.el, below));
    link.root.append(top, this.main, rest);
    for (const name of ["_form", "_table", "_verdict", "_problem"]) link.on(`change:${name}`, this.render);
    link.on("change:_verdict", () => ((this.answers.diagnosis = null), this.refreshCode()));
    if (this.inMatrix) this.attempt(() => this.matrix.adopt());
    this.layOut();
  }

  get form() { return this.model.get("_form"); }
  get verdict() { return this.model.get("_verdict"); }
  get problem() { return this.model.get("_problem"); }
  get fixed() { return this.model.get("_fixed"); }

  async attempt(work) {
    this.failure = "";
    try {
      await work();
    } catch (error) {
      this.failure = error.message;
    }
    this.render();
  }

  /** While the kernel is busy with one change, further ones pile up, and then run as one. */
  edit(edit, details = {}) {
    this.pending.push({ edit, ...details });
    this.sending ??= this.attempt(async () => {
      this.link.root.setAttribute("aria-busy", "true");
      const slow = setTimeout(() => this.link.root.classList.add("pg-slow"), 400);
      try {
        while (this.pending.length) await this.link.ask("edit", { edits: this.pending.splice(0) });
      } finally {
        this.sending = null;
        clearTimeout(slow);
        this.link.root.classList.remove("pg-slow");
        this.link.root.setAttribute("aria-busy", "false");
      }
    });
    return this.sending;
  }

  show(name, action, details) {
    return this.attempt(async () => {
      this.answers[name] = null;
      this.answers[name] = await this.link.ask(action, details);
    });
  }

  refreshCode() {
    if (this.drawer === "Keep") this.show("code", "code", { language: this.language });
  }

  async upload(file) {
    let reply;
    for (let start = 0; !reply || start < file.size; start += UPLOAD_PIECE) {
      reply = await this.link.ask("upload", { name: file.name, start }, [await file.slice(start, start + UPLOAD_PIECE).arrayBuffer()]);
    }
    return reply.file;
  }

  save(what) {
    return this.attempt(async () => {
      const { names, buffers } = await this.link.ask("save", { what });
      names.forEach((download, i) => {
        const href = URL.createObjectURL(new Blob([buffers[i]]));
        h("a", { href, download }).click();
        setTimeout(() => URL.revokeObjectURL(href), 10000);
      });
    });
  }

  async openCell(index) {
    await this.edit("cell", { index });
    this.inMatrix = false;
    this.render();
  }

  openDrawer(name) {
    this.drawer = name;
    this.refreshCode();
    this.render();
  }

  tabs() {
    const current = this.inMatrix ? "matrix" : this.form.device ? "device" : this.form.path;
    const choose = (name) => {
      this.inMatrix = name === "matrix";
      if (!this.inMatrix) this.edit(...(name === "device" ? ["device", { backend: "cgl" }] : ["path", { name }]));
      this.render();
    };
    const tab = ([name, title]) =>
      h("button.tab", { type: "button", role: "tab", "aria-selected": name === current, tabindex: name === current ? 0 : -1, onclick: () => choose(name) }, title);
    const titles = { ...this.fixed.paths, device: "CGL device", matrix: "Format matrix" };
    return h(".tabs", { role: "tablist", "aria-label": "Extension", onkeydown: arrowKeys }, Object.entries(titles).map(tab));
  }

  switches() {
    const direct = (direction) => {
      this.edit("field", { name: "draw", value: direction === "draw" ? "triangle" : "" });
      if (direction === "draw") this.openDrawer("Import");
    };
    return h(".row.switches", {},
      h(".field", {}, h("span", {}, "Source"), h("button.button.source", { type: "button", onclick: () => this.openDrawer("Source") }, `${this.form.source} …`)),
      control(this, "rules"),
      h(".field", {}, h("span", {}, "GL"), segments("Direction", [["read", "reads"], ["draw", "draws"]], this.form.draw ? "draw" : "read", direct)),
      h(".spacer"),
      h("button.button.primary", { type: "button", onclick: () => this.edit("run") }, "Run"));
  }

  drawers() {
    const atFault = this.form.attributes?.some((row) => row.fault);
    const opener = (name) =>
      h("button.tab", { type: "button", "aria-expanded": name === this.drawer, "aria-label": name, onclick: () => this.openDrawer(name === this.drawer ? null : name) },
        name, name === "Attributes" && atFault && h("b.bad", {}, " ✕"));
    return [
      h(".tabs.openers", { role: "group", "aria-label": "More" }, Object.keys(DRAWERS).map(opener)),
      this.drawer && this.form.options && h(".drawer", { key: this.drawer, role: "region", "aria-label": `${this.drawer} panel` }, DRAWERS[this.drawer](this)),
    ];
  }

  layOut() {
    const { verdict, form, parts, inMatrix } = this;
    const trouble = this.failure || (!inMatrix && this.problem.text);
    const problem = trouble && h("pre.problem", { role: "alert" }, trouble);
    this.main.hidden = inMatrix;
    patch(parts.top, [this.tabs(), !inMatrix && !form.device && this.switches()]);
    if (inMatrix) return patch(parts.rest, [problem, h(".drawer", { key: "matrix" }, this.matrix.view())]);
    const table = form.device ? null : this.model.get("_table");
    if (!table) patch(parts.picker, [deviceTable(this)]);
    else if (table !== this.table) parts.picker.replaceChildren(formatTable(this));
    this.table = table;
    markFormat(parts.picker, form.format);
    const judged = verdict && [headline(verdict), verdict.error && refusal(verdict, () => this.edit("fix"))];
    // An error stands where the picture was, or else beside the control that caused it.
    patch(parts.above, [form.device ? deviceVerdict(form.device) : judged || problem]);
    patch(parts.below, [verdict && !form.device && remarks(verdict)]);
    patch(parts.rest, [verdict && fidelity(verdict), verdict && problem, !form.device && this.drawers()]);
  }
}

export default {
  render({ model, el }) {
    const link = connect(model, el);
    const inspector = new Inspector(model, link);
    return () => ((inspector.matrix.running = false), inspector.viewer.close(), link.close());
  },
};
