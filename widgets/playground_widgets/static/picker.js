// The format table.

import { arrowKeys, h } from "./dom.js";

export class Picker {
  constructor(link, choose) {
    Object.assign(this, { link, choose, el: h(".picker") });
    // A table that was hidden could not scroll to its mark.
    const watcher = new ResizeObserver(() => this.scrollToMark());
    watcher.observe(this.el);
    link.undo.push(() => watcher.disconnect());
  }

  /** Moves the mark. The table itself is built only when the path or the back end changes. */
  show(format) {
    const table = this.link.get("_table");
    if (table !== this.table) this.el.replaceChildren(this.build(table));
    this.table = table;
    const [before, row] = [this.marked, [...this.el.querySelectorAll("[data-format]")].find((node) => node.dataset.format === format)];
    if (row === before) return;
    for (const [node, on] of [[before, false], [row, true]]) if (node) Object.assign(node, { ariaChecked: on, tabIndex: on ? 0 : -1 });
    requestAnimationFrame(() => this.scrollToMark());
  }

  get marked() {
    return this.el.querySelector("[aria-checked=true]");
  }

  /** Scrolls the table, and not the notebook. */
  scrollToMark() {
    const row = this.marked;
    const list = row?.parentElement;
    if (list && (row.offsetTop < list.scrollTop + 24 || row.offsetTop + row.offsetHeight > list.scrollTop + list.clientHeight)) {
      list.scrollTop = row.offsetTop - list.clientHeight / 2;
    }
  }

  build(table) {
    const mark = (error) => h(error ? "span.bad" : "span.good", {}, error ? "✕" : "✓");
    const row = ({ name, cells, spec, angle }) => {
      const props = { type: "button", role: "radio", "aria-checked": false, tabindex: -1, "data-format": name };
      const label = `${name}. Spec: ${spec ?? "imports"}. ANGLE: ${angle ?? "imports"}.`;
      return h("button.format", { ...props, "aria-label": label, title: label, onclick: () => this.choose(name) },
        h("span.name", {}, cells.map((cell) => h("span", {}, cell))),
        mark(spec),
        h("b.differs", {}, spec !== angle ? "≠" : ""),
        mark(angle));
    };
    return h(".formats", { role: "radiogroup", "aria-label": "Format", onkeydown: arrowKeys },
      h(".legend", {}, h("span", {}, "Format"), h("span", {}, "Spec · ANGLE")),
      table.map((group) => [h(".group", {}, group.title), group.rows.map(row)]));
  }
}

export class PickerPart extends Picker {
  constructor(link) {
    super(link, (name) => (link.model.set("value", name), link.model.save_changes()));
    this.kind = "picker";
    const show = () => this.show(link.get("value"));
    for (const name of ["value", "_table"]) link.on(`change:${name}`, show);
    show();
  }
}
