// The attribute list: its rows, and a box to paste one into.

import { button, h, input, labelled, onEnter, patch } from "./dom.js";
import { Editor, problemBox } from "./editor.js";

function attributeRows(app) {
  const { suggestions } = app.fixed;
  const list = (key) => `${app.id}-${key}`;
  const set = (key, value) => app.edit("attribute", { key, value });
  const row = ({ key, value, fault, title }) =>
    h(fault ? ".attribute.fault" : ".attribute", { key },
      h("code", { title }, key, fault && h("b.bad", {}, " ◀ at fault")),
      input(key, title, value === null ? "" : String(value), (text) => set(key, text.trim() || null), { list: list(key), placeholder: "missing", "aria-invalid": fault }),
      button("✕", `Take ${key} out of the EGL attribute list`, () => set(key, null), { "aria-label": `Drop ${key}`, disabled: value === null }));
  const add = () => app.drafts.key && set(app.drafts.key, app.drafts.value || "0");
  const datalist = (key, values) => h("datalist", { id: list(key) }, values.map((value) => h("option", { value })));
  return h(".column", {},
    app.form.attributes.map(row),
    h(".attribute", { key: "new" },
      app.draft("key", "New attribute", "The name or number of an EGL attribute", { list: list("keys"), placeholder: "another attribute", onchange: app.render }),
      app.draft("value", "Its value", "A number, or the name of an EGL or GL token", { list: list(app.drafts.key), placeholder: "its value", ...onEnter(add) }),
      button("+", "Add this pair to the list, before EGL_NONE", add, { "aria-label": "Add" })),
    app.form.edited && h(".row", {}, button("Back to the right list", "Let the playground write the EGL attribute list again", () => app.edit("paste", { text: null }))),
    h("", { hidden: true }, datalist("keys", Object.keys(suggestions)), Object.entries(suggestions).map((entry) => datalist(...entry))));
}

function pasteBox(app) {
  // A variable is asked about for as long as it is in the text.
  const asked = new Set([...app.needed.filter((name) => app.drafts.pasted?.includes(name.split(/\W/)[0])), ...(app.problem.needs ?? [])]);
  app.needed = [...asked];
  const values = () => Object.fromEntries(app.needed.map((name) => [name, app.drafts[`value of ${name}`] ?? ""]));
  const use = () => app.edit("paste", { text: app.drafts.pasted ?? "", values: values() });
  const placeholder = "Or paste a list from your own code: C, C++, Rust, C#, Kotlin, Dart, or bare numbers. It is read, never run.";
  return h(".column", {},
    app.draft("pasted", "Pasted attribute list", "The attrib_list that your code gives to the EGL call", { rows: 4, placeholder }),
    app.needed.map((name) => labelled(`${name} is`, app.draft(`value of ${name}`, `Value of ${name}`, "A variable that your attrib_list uses", onEnter(use)))),
    h(".row", {},
      button("Use this list", "Make the EGL call with the pasted list", use),
      app.uploader("From a file…", "Read the attrib_list from a source file", (file) => app.edit("paste_file", { file }))));
}

export const attributeEditor = (app) => h(".columns", {}, attributeRows(app), pasteBox(app));

export class AttributesPart extends Editor {
  constructor(link) {
    super(link);
    Object.assign(this, { kind: "attributes", el: h(".padded") });
    this.layOut();
  }

  layOut() {
    const trouble = this.failure || this.problem.text;
    const notes = this.form.list_notes.map((note) => h("li", {}, note));
    patch(this.el, [attributeEditor(this), trouble ? problemBox(`${trouble}\nThe list was not changed.`) : notes.length > 0 && h("ul.notes", {}, notes)]);
  }
}
