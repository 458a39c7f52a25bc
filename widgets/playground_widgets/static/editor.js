// What the widgets that edit an experiment share: gestures, half-typed text, uploads and errors.

import { h, merged } from "./dom.js";

const UPLOAD_PIECE = 4 << 20;

/** A subclass has `layOut`. */
export class Editor {
  constructor(link) {
    Object.assign(this, { link, drafts: {}, needed: [], pending: [], failure: "" });
    this.id = `pg-${Math.random().toString(36).slice(2)}`;
    this.render = merged(() => this.layOut());
    for (const name of ["_form", "_problem"]) link.on(`change:${name}`, this.render);
    for (const name of ["_form", "_picked"]) link.on(`change:${name}`, () => (this.failure = ""));
  }

  get form() { return this.link.get("_form"); }
  get problem() { return this.link.get("_problem"); }
  get fixed() { return this.link.get("_fixed"); }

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
    const { root } = this.link;
    this.pending.push({ edit, ...details });
    this.sending ??= this.attempt(async () => {
      root.setAttribute("aria-busy", "true");
      const slow = setTimeout(() => root.classList.add("pg-slow"), 400);
      try {
        while (this.pending.length) await this.link.ask("edit", { gestures: this.pending.splice(0) });
      } finally {
        this.sending = null;
        clearTimeout(slow);
        root.classList.remove("pg-slow");
        root.setAttribute("aria-busy", "false");
      }
    });
    return this.sending;
  }

  /** A text box whose contents stay in the browser until they are used. */
  draft(name, label, title, props = {}) {
    const oninput = (event) => (this.drafts[name] = event.target.value);
    const common = { "aria-label": label, title, spellcheck: "false", key: name, value: this.drafts[name] ?? "", oninput };
    return props.rows ? h("textarea", { ...common, ...props }) : h("input", { type: "text", ...common, ...props });
  }

  /** `uploaded` gets the name that the file has on the kernel's side. */
  uploader(label, title, uploaded) {
    const onchange = async ({ target }) => {
      const [file] = target.files;
      if (file) await this.attempt(async () => uploaded(await this.upload(file)));
      target.value = "";
    };
    return h("label.button.upload", {}, label, h("input", { type: "file", "aria-label": label, title, onchange }));
  }

  async upload(file) {
    let reply;
    for (let start = 0; !reply || start < file.size; start += UPLOAD_PIECE) {
      reply = await this.link.ask("upload", { name: file.name, start }, [await file.slice(start, start + UPLOAD_PIECE).arrayBuffer()]);
    }
    return reply.file;
  }
}

export const problemBox = (text) => text && h("pre.problem", { role: "alert" }, text);
