// A frame slider and a play button. Each frame is an edit, so it really goes through the import.

import { button, h, patch } from "./dom.js";

export class Player {
  constructor(app) {
    Object.assign(this, { app, playing: null, el: h(".row.player") });
    app.link.undo.push(() => (this.playing = null));
  }

  /** The clock says which frame is due, so a slow import drops frames and does not lag. */
  async play() {
    const { app } = this;
    const { index: first, count, rate } = app.form.clip;
    const start = (this.playing = { time: performance.now() });
    const due = () => (first + Math.floor(((performance.now() - start.time) / 1000) * rate)) % count;
    for (let shown = first; this.playing === start && app.form.clip?.count === count && !app.whole && !app.problem.text && !app.failure; ) {
      if (due() !== shown) await app.edit("frame", { index: (shown = due()) });
      await new Promise(requestAnimationFrame);
    }
    if (this.playing === start) this.playing = null;
    app.render();
  }

  toggle() {
    if (this.playing) this.playing = null;
    else this.play();
    this.app.render();
  }

  show(clip) {
    this.el.hidden = !clip;
    if (!clip) return;
    const oninput = ({ target }) => {
      Object.assign(this, { playing: null, wanted: Number(target.value) });
      this.app.edit("frame", { index: this.wanted }).then(() => (this.wanted = null));
    };
    patch(this.el, [
      button(this.playing ? "Pause" : "Play", "Import one frame after another through EGL", () => this.toggle(), { key: "play" }),
      h("input", { type: "range", key: "frame", "aria-label": "Frame", title: "The frame that EGL imports", min: 0, max: clip.count - 1, value: this.wanted ?? clip.index, oninput }),
      h("span.muted.position", {}, `Frame ${clip.index} of 0 to ${clip.count - 1}`),
    ]);
  }
}
