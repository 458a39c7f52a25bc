// A box for pasted code, and the report on it.

import { button, h, patch, primary } from "./dom.js";

const CODE_HINT = "Paste the code that makes the buffer and imports it, or a line from a log. It is read, and never run.";

export class CheckPart {
  /** With `open`, each import has a button that calls it with the import's index. */
  constructor(link, open) {
    Object.assign(this, { kind: "check", link, open, busy: false, failure: "" });
    this.box = h("textarea", { rows: 7, spellcheck: false, wrap: "off", placeholder: CODE_HINT, title: CODE_HINT, "aria-label": "Your code" });
    this.box.addEventListener("paste", () => setTimeout(() => this.check(this.box.value)));
    this.box.addEventListener("input", () => this.showButtons());
    this.box.addEventListener("keydown", (event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && this.check(this.box.value));
    this.buttons = h(".row");
    this.report = h(".report", { role: "region", "aria-label": "Report" });
    this.el = h(".padded.check", {}, this.box, this.buttons, this.report);
    link.on("change:_checked", () => this.show());
    this.show();
  }

  async check(text) {
    Object.assign(this, { busy: true, failure: "" });
    this.box.value = text;
    this.showButtons();
    await this.link.ask("check", { text }).catch((error) => (this.failure = error.message));
    this.busy = false;
    this.showButtons();
  }

  show() {
    const { text = "", html = "" } = this.link.get("_checked");
    if (!this.busy) this.box.value = text;
    this.report.innerHTML = html;
    this.showButtons();
  }

  showButtons() {
    const { text = "", fixed, problem, imports = 0 } = this.link.get("_checked");
    const stale = this.box.value !== text.replace(/\r\n?/g, "\n");
    const opener = (_, index) => button(`Inspect${imports > 1 ? ` import ${index + 1}` : ""}`, "Open this import in the inspector", () => this.open(index));
    this.report.style.opacity = stale ? 0.4 : 1;
    patch(this.buttons, [
      primary("Check", "Read the code, and ask the rules (Ctrl+Enter)", () => this.check(this.box.value)),
      fixed && !stale && button("Apply the patch", "Put the mended text in the box, and check it", () => this.check(fixed)),
      ...(this.open && !stale ? Array.from({ length: imports }, opener) : []),
      h("span.muted", { role: "status" }, this.busy ? "Checking…" : stale ? "The text has changed since the report." : ""),
      (this.failure || problem) && h("b.bad", { role: "alert" }, this.failure || problem),
    ]);
  }
}
