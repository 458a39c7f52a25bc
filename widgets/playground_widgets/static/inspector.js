// The inspector: a tab for each extension, and a panel beside the result.

import { CheckPart } from "./check.js";
import { deviceTable, deviceVerdict } from "./devices.js";
import { arrowKeys, button, h, patch, primary } from "./dom.js";
import { Editor, problemBox } from "./editor.js";
import { MatrixTab } from "./matrix.js";
import { PANELS, control } from "./panels.js";
import { Picker } from "./picker.js";
import { Player } from "./player.js";
import { ResultPane } from "./viewer.js";

const TAB_TITLES = {
  iosurface: "EGL_ANGLE_iosurface_client_buffer",
  d3d11: "EGL_ANGLE_d3d_texture_client_buffer, on an ID3D11Texture2D",
  d3d9: "EGL_ANGLE_d3d_texture_client_buffer, on an IDirect3DTexture9",
  metal: "EGL_ANGLE_metal_texture_client_buffer",
  webgpu: "EGL_ANGLE_webgpu_texture_client_buffer",
  device: "EGL_ANGLE_device_cgl, asked through eglQueryDeviceAttribEXT",
  check: "Paste your own code, and get ANGLE's answer to its EGL calls and a patch",
  matrix: "The EGL import of every format, checked against NumPy",
};

export class Inspector extends Editor {
  constructor(link) {
    super(link);
    Object.assign(this, { kind: "inspector", answers: {}, panel: "Format", language: "python", whole: this.fixed.opens_on_matrix && "matrix" });
    this.picker = new Picker(link, (name) => this.edit("format", { name }));
    this.pane = new ResultPane(link);
    this.viewer = this.pane.viewer;
    this.viewer.dock = h(".dock");
    this.player = new Player(this);
    this.viewer.el.after(this.player.el);
    this.matrix = new MatrixTab(this);
    this.check = new CheckPart(link, (index) => this.openImport("checked", index));
    this.parts = { top: h(".top"), panel: h(".panel"), whole: h(".panel.whole") };
    this.main = h(".main", {}, h(".side", {}, this.viewer.dock, this.picker.el, this.parts.panel), this.pane.el);
    this.el = h(".inspector", {}, this.parts.top, this.main, this.parts.whole, this.check.el);
    for (const name of ["_table", "_facts", "_frame", "_picked"]) link.on(`change:${name}`, this.render);
    for (const name of ["_facts", "_frame", "_form", "_problem"]) link.on(`change:${name}`, () => this.forget());
    link.undo.push(() => (this.matrix.running = false));
    if (this.whole) this.attempt(() => this.matrix.adopt());
    if (link.get("autofocus")) this.reveal();
    this.layOut();
  }

  get form() {
    return { ...super.form, ...this.link.get("_picked") };
  }

  /** Those of the last result, unless an error has come since. */
  get facts() {
    return this.problem.text ? null : this.link.get("_facts");
  }

  /** Answers are about one result, and go with it. */
  forget() {
    const answers = (this.answers = {});
    queueMicrotask(() => answers === this.answers && this.refreshCode());
  }

  /** Run All keeps scrolling to the last cell while outputs arrive, so this insists until the person takes over. */
  reveal() {
    const timer = setInterval(() => this.link.root.isConnected && this.link.root.scrollIntoView({ block: "nearest" }), 100);
    const stop = () => clearInterval(timer);
    for (const name of ["wheel", "pointerdown", "keydown", "touchstart"]) window.addEventListener(name, stop, { once: true, capture: true });
    setTimeout(stop, 3000);
  }

  show(name, action, details) {
    const { answers } = this;
    answers[name] = null;
    return this.attempt(async () => {
      answers[name] = await this.link.ask(action, details);
    });
  }

  refreshCode() {
    if (this.panel === "Export" && !this.problem.text) this.show("code", "code", { language: this.language });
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

  /** `from` is "cell" for one of the matrix, or "checked" for one of the pasted code. */
  async openImport(from, index) {
    await this.edit(from, { index });
    this.whole = false;
    this.render();
  }

  openPanel(name) {
    Object.assign(this, { panel: name, failure: "" });
    this.link.root.parentElement.classList.remove("pg-large");
    this.viewer.tools = null;
    this.viewer.render();
    this.refreshCode();
    this.render();
  }

  tabs() {
    const current = this.whole || (this.form.device ? "device" : this.form.path);
    const choose = (name) => {
      Object.assign(this, { whole: ["matrix", "check"].includes(name) && name, failure: "" });
      if (!this.whole) this.edit(...(name === "device" ? ["device", { backend: "cgl" }] : ["path", { name }]));
      this.render();
    };
    const tab = ([name, label]) =>
      h("button.tab", { type: "button", role: "tab", title: TAB_TITLES[name], "aria-selected": name === current, tabindex: name === current ? 0 : -1, onclick: () => choose(name) }, label);
    const labels = { ...this.fixed.paths, device: "CGL device", check: "Check code", matrix: "Format matrix" };
    return h(".strip", { key: "tabs" },
      h(".tabs", { role: "tablist", "aria-label": "Extension", onkeydown: arrowKeys }, Object.entries(labels).map(tab)),
      !this.whole && h(".row", {},
        button("Undo", "Go back to the buffer and the EGL call before the last change", () => this.edit("undo"), { disabled: !this.form.can_undo }),
        primary("Run", "Make the buffer and the EGL calls again", () => this.edit("run"))));
  }

  openers() {
    const atFault = this.facts && this.form.attributes.some((row) => row.fault);
    const opener = ([name, [title]]) =>
      h("button.tab", { type: "button", title, "aria-expanded": name === this.panel, "aria-label": name, onclick: () => this.openPanel(name) },
        name, name === "Attributes" && atFault && h("b.bad", {}, " ✕"));
    return h(".strip.openers", { key: "openers" }, h(".tabs", { role: "group", "aria-label": "Panels" }, Object.entries(PANELS).map(opener)), control(this, "rules"));
  }

  /** An error takes the result's place, so that no picture or verdict seems to belong to it. */
  trouble() {
    const { text, applied } = this.problem;
    const [said, label, edit] = applied ? ["It could not be run.", "Undo the change", "undo"] : ["That change was not made.", "Back to the last result", "run"];
    return h(".refusal", { key: "trouble" }, h("b", {}, said), problemBox(text),
      (!applied || this.form.can_undo) && h(".row", {}, button(label, "Show the import as it was before", () => this.edit(edit))));
  }

  layOut() {
    const { form, parts, whole, panel } = this;
    const failure = problemBox(this.failure);
    patch(parts.top, [this.tabs(), !whole && !form.device && this.openers()]);
    this.main.hidden = Boolean(whole);
    parts.whole.hidden = whole !== "matrix";
    this.check.el.hidden = whole !== "check";
    if (whole) return patch(parts.whole, whole === "matrix" ? [failure, this.matrix.view()] : []);
    this.picker.el.hidden = Boolean(form.device) || panel !== "Format";
    parts.panel.hidden = !this.picker.el.hidden && !failure;
    this.viewer.dock.hidden = !this.facts;
    this.player.show(form.clip);
    this.picker.show(form.format);
    const contents = form.device ? deviceTable(this) : panel !== "Format" && h(".drawer", { key: panel, role: "region", "aria-label": `${panel} panel` }, PANELS[panel][1](this));
    patch(parts.panel, [failure, contents]);
    const instead = this.problem.text ? this.trouble() : form.device ? deviceVerdict(form.device) : this.facts ? null : [];
    this.pane.show(this.facts, { applyFix: (rules) => this.edit("fix", { rules }), instead });
  }
}
