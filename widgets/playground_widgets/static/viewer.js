// The viewer: the stage with its tools, its layers and the probe's read-out.

import { button, h, input, labelled, merged, patch, segments, select, toggle } from "./dom.js";
import { ARRAYS, MARKS, Picture, differenceReader, isPlain, paintHistogram, reader, typed } from "./pixels.js";
import { Stage } from "./stage.js";
import { fidelity, headline, reasons, remarks } from "./verdict.js";

const COMPARISONS = [["off", "Off"], ["side", "Side by side"], ["wipe", "Wipe"], ["difference", "Difference"]];

class Viewer {
  constructor(link) {
    Object.assign(this, { link, pictures: {}, texels: [], figures: "", failure: "", tools: null });
    this.look = { channels: [true, true, true, true], low: 0, high: 1, flip: false, marks: false, encode: true };
    this.compare = { mode: "off", other: "Source", wipe: 50, gain: 16 };
    this.render = merged(() => this.layOut());
    this.stage = new Stage(() => this.scene(), () => this.probe(), this.render, () => this.completeIfNeeded());
    this.parts = { bar: h(".bar"), home: h(".dock"), size: h(".segments"), tools: h(".tools"), probe: h(".probe", { role: "status" }) };
    this.el = h(".viewer", {}, this.parts.bar, this.parts.home, this.stage.el, h(".foot", {}, this.parts.probe, this.parts.size));
    link.on("change:_frame", () => this.open());
    link.on("change:_pinned_as", () => this.repinned());
    link.root.addEventListener("fullscreenchange", () => (this.stage.fit(), this.render()));
    const sizer = new ResizeObserver(() => this.tellRoom());
    sizer.observe(this.stage.el);
    link.undo.push(() => ((this.frame = null), sizer.disconnect(), this.stage.resizer.disconnect()));
    this.open();
  }

  /** The kernel sends first the texels that fit the stage. */
  tellRoom() {
    clearTimeout(this.telling);
    this.telling = setTimeout(() => {
      const { clientWidth: width, clientHeight: height } = this.stage.el;
      if (this.frame && width && height) this.link.ask("room", { width, height }).catch(() => {});
    }, 300);
  }

  repinned() {
    delete this.pictures.Pinned;
    if (!this.link.get("_pinned_as") && this.compare.other === "Pinned") {
      Object.assign(this.compare, { mode: "off", other: "Source" });
      this.stage.fitted = true;
    }
    this.changed();
  }

  /** As the shader sampled both, which is how too much decoding comes to look dark. */
  showBesidePinned() {
    Object.assign(this, { tools: "Compare" }).look.encode = false;
    this.stage.fitted = true;
    this.set(this.compare, { mode: "side", other: "Pinned" });
  }

  get picture() {
    return this.pictures[this.layer] instanceof Picture ? this.pictures[this.layer] : null;
  }

  open() {
    const [before, frame] = [this.frame, this.link.get("_frame")];
    Object.assign(this, { frame, pictures: {}, texels: [], failure: "" });
    this.el.hidden = !frame;
    this.el.classList.toggle("pg-video", frame?.names.length > 1);
    this.look.encode = true;
    if (frame) {
      const resized = before?.width !== frame.width || before?.height !== frame.height;
      if (resized) Object.assign(this.stage, { fitted: true, cursor: null, held: false });
      if (before && before.unit[0] !== frame.unit[0]) Object.assign(this.look, { low: 0, high: 1 });
      if (!frame.names.includes(this.layer)) this.layer = frame.names[0];
      this.pictures[frame.names[0]] = new Picture(frame, frame.data);
    }
    this.changed();
    // Once the rest of the page has been updated, and without waiting a frame for it.
    queueMicrotask(() => queueMicrotask(() => this.stage.stale && this.stage.paint()));
  }

  /** Asks about the present frame. The answer is dropped if another has taken its place. */
  async ask(action, details) {
    const { frame } = this;
    try {
      const reply = await this.link.ask(action, { frame: frame.id, ...details });
      return this.frame === frame && !reply.stale ? reply : null;
    } catch (error) {
      this.failure = error.message;
      return this.render();
    }
  }

  async need(name) {
    if (this.pictures[name]) return;
    this.pictures[name] = "asked for";
    const reply = await this.ask("layer", { name });
    if (reply) ((this.pictures[name] = new Picture(reply, reply.buffers[0])), this.changed());
  }

  /** A reduced picture will do for as long as it is shown as it is, and has a texel for each pixel on the screen. */
  completeIfNeeded() {
    const { stage, compare } = this;
    const studied = this.tools || compare.mode !== "off" || !isPlain(this.look) || !stage.fitted || stage.showsValues;
    for (const name of [this.layer, ...(compare.mode === "off" ? [] : [compare.other])]) {
      const picture = this.pictures[name];
      if (!picture?.coarse || picture.loading || !(studied || (picture.step > 1 && picture.step * stage.zoom > 1.02))) continue;
      picture.loading = true;
      this.render();
      // The pause lets someone who is stepping through formats move on before the whole picture is fetched.
      setTimeout(() => this.complete(name, picture), 250);
    }
  }

  async complete(name, picture) {
    let [data, scale] = [null, picture.scale];
    for (let top = 0; top < picture.height; ) {
      const reply = this.frame && this.pictures[name] === picture && (await this.ask("band", { name, top }));
      if (!reply) return;
      let band = typed(reply.dtype, reply.buffers[0]);
      data ??= new ARRAYS[picture.dtype](picture.width * picture.height * 4);
      if (band.constructor !== data.constructor) {
        // One of the two is not made of exact codes, so both become floats.
        const floats = (codes, by) => (codes instanceof Float32Array ? codes : Float32Array.from(codes, (v, i) => v / by[i & 3]));
        [data, band, scale] = [floats(data, scale), floats(band, reply.scale), [1, 1, 1, 1]];
      }
      data.set(band, top * picture.width * 4);
      top += reply.rows;
    }
    picture.take(data, scale, 1);
    Object.assign(picture, { coarse: false, loading: false });
    this.stage.redraw();
    this.render();
  }

  changed() {
    this.figures = "";
    if (this.frame) {
      if (this.compare.mode !== "off") this.layer = this.frame.names[0];
      this.need(this.layer);
      if (this.compare.mode !== "off") this.measure();
      this.probe();
    }
    this.stage.redraw();
    this.render();
  }

  async measure() {
    const { other } = this.compare;
    this.need(other);
    const reply = await this.ask("compare", { name: this.layer, other, encode: this.look.encode });
    if (reply && other === this.compare.other) (this.figures = reply.figures), this.render();
  }

  /** The kernel answers, from the buffer and the sampled floats. One question is out at a time; the last one wins. */
  async probe() {
    this.probeWanted = true;
    if (this.probing) return;
    this.probing = true;
    while (this.probeWanted && this.picture && this.stage.cursor) {
      this.probeWanted = false;
      const [x, y] = this.stage.cursor;
      const inside = x < this.picture.width && y < this.picture.height;
      this.texels = (inside && (await this.ask("probe", { name: this.layer, x, y }))?.texels) || [];
      this.render();
    }
    this.probing = false;
  }

  scene() {
    const { picture, look, compare } = this;
    if (!picture || !this.frame) return null;
    const pane = (name, shown, column = 0, span = [0, 1]) => ({ name, picture: shown, read: reader(shown, look), look, column, span });
    const other = this.pictures[compare.other];
    const scene = { id: `${this.frame.id} ${this.layer}`, picture, look, columns: 1, panes: [pane("", picture)] };
    if (compare.mode === "off" || !(other instanceof Picture)) return scene;
    const [theirs, ours] = [pane(compare.other, other), pane(this.layer, picture)];
    const apart = { ...ours, name: `Difference ×${compare.gain}`, picture: null, read: differenceReader(ours.read, theirs.read, compare.gain) };
    apart.look = { ...look, low: 0, high: 1, opaque: true };
    const cut = compare.wipe / 100;
    const panes = {
      side: [theirs, { ...ours, column: 1 }, { ...apart, column: 2 }],
      wipe: [{ ...theirs, span: [0, cut] }, { ...ours, span: [cut, 1] }],
      difference: [apart],
    }[compare.mode];
    return { ...scene, id: `${scene.id} ${compare.mode}`, panes, columns: compare.mode === "side" ? 3 : 1 };
  }

  set(target, changes) {
    Object.assign(target, changes);
    if ((target === this.look && !("encode" in changes)) || "wipe" in changes || "gain" in changes) (this.stage.redraw(), this.render());
    else this.changed();
  }

  layOut() {
    if (!this.frame) return patch(this.parts.tools, []);
    if (!this.stage.stale) this.completeIfNeeded();
    const { stage, look, frame } = this;
    const { root } = this.link;
    const [large, full] = [root.parentElement?.classList.contains("pg-large"), root.matches(":fullscreen")];
    const channel = (name, c) => {
      const flipped = () => this.set(look, { channels: look.channels.map((on, i) => (i === c ? !on : on)) });
      return toggle(name, `Show or hide the ${name} channel of what the shader sampled`, look.channels[c], flipped, { "aria-label": `Channel ${name}`, "data-channel": name.toLowerCase() });
    };
    const opener = (name, title) => button(name, title, () => ((this.tools = this.tools === name ? null : name), this.render()), { "aria-expanded": this.tools === name });
    const layers = (layer) => (Object.assign(stage, { fitted: true, cursor: null }), (this.compare.mode = "off"), this.set(this, { layer, texels: [] }));
    patch(this.parts.bar, [
      h(".segments", { role: "group", "aria-label": "Zoom" },
        button("−", "Zoom out. GL samples nothing again", () => stage.step(-1), { "aria-label": "Zoom out" }),
        button(`${Math.round(stage.zoom * 100)}%`, "Show one texel in each pixel", () => stage.zoomTo(1), { "aria-label": "1:1" }),
        button("+", "Zoom in. GL samples nothing again", () => stage.step(1), { "aria-label": "Zoom in" }),
        button("Fit", "Show the whole texture", () => stage.fit())),
      h(".segments", { role: "group", "aria-label": "Channels" }, [..."RGBA"].map(channel)),
      frame.names[0] === "Buffer's contents" && h("b.chip.differs", {}, "Contents, not sampled"),
      frame.names.length > 1 && select("Layer", "Each plane is an EGL import of its own, and a shader combines them", frame.names, this.layer, layers),
      h(".spacer"),
      opener("Display", "How the sampled values are put on your screen. GL's result does not change"),
      opener("Compare", "Compare what GL sampled with the source, or with a pinned result"),
    ]);
    patch(this.parts.size, [
      toggle(h("span.icon.enlarge"), "Enlarge the picture", large, () => (root.parentElement.classList.toggle("pg-large"), stage.fit(), this.render()), { "aria-label": "Enlarge" }),
      document.fullscreenEnabled && toggle(h("span.icon.corners"), "Full screen", full, () => (full ? document.exitFullscreen() : root.requestFullscreen()), { "aria-label": "Full screen" }),
    ]);
    // Where there is room beside the picture, the tools go there and leave it its size.
    const home = (!large && this.dock) || this.parts.home;
    if (this.parts.tools.parentElement !== home) home.append(this.parts.tools);
    patch(this.parts.tools, this.picture && this.tools ? this[`tools${this.tools}`]() : []);
    const histogram = this.parts.tools.querySelector("canvas");
    if (histogram) paintHistogram(histogram, this.picture, look);
    patch(this.parts.probe, this.readOut());
  }

  toolsDisplay() {
    const { look, picture } = this;
    const top = picture.unit[0];
    const bound = (name, label) => {
      const commit = (text) => {
        const range = { low: look.low, high: look.high, [name]: Number(text.replace(",", ".")) / top };
        this.set(look, Number.isFinite(range[name]) && range.low < range.high ? range : {});
      };
      return input(label, "The sampled value that is shown as black or as white", String(Number((look[name] * top).toPrecision(6))), commit, { size: 7 });
    };
    const range = ([low, high]) => this.set(look, { low, high });
    const expose = (event) => range([0, 2 ** -event.target.value]);
    const flag = (label, name, title) => toggle(label, title, look[name], () => this.set(look, { [name]: !look[name] }));
    return [
      h(".row", {},
        "Range", bound("low", "Black point"), "to", bound("high", "White point"),
        button("Auto-fit", "From the lowest to the highest value that GL sampled", () => range(picture.extent(look))),
        button("Reset", "From 0 to 1, the range of a normalised GL format", () => range([0, 1])),
        labelled("Exposure", h("input", { type: "range", title: "Brighten or darken the sampled values, in stops", min: -8, max: 16, step: 0.25, value: -Math.log2(Math.abs(look.high) || 1), oninput: expose }))),
      h(".row", {},
        flag("Flip", "flip", "Show row 0 at the bottom, as GL's y axis has it"),
        flag("Mark", "marks", "Mark NaN, infinite and clipped values"),
        picture.srgb && flag("Encode sRGB", "encode", "Off: the linear values that the shader got"),
        look.marks && h("span.muted", {}, Object.values(MARKS).map((mark) => h("span", {}, h("b", { style: `color:rgb(${mark.colour})` }, ` ${mark.sign} `), mark.label)))),
      h("canvas.histogram", { width: 512, height: 56, role: "img", "aria-label": "Histogram over the range, on a log scale: red solid, green dashed, blue short dashes, alpha dotted" }),
    ];
  }

  toolsCompare() {
    const { compare } = this;
    const pinned = this.link.get("_pinned_as");
    const pin = () => this.link.ask("pin").then(() => this.set(compare, { other: "Pinned" }), () => {});
    return [
      h(".row", {},
        segments("Comparison", "How the two pictures are shown together", COMPARISONS, compare.mode, (mode) => ((this.stage.fitted = true), this.set(compare, { mode }))),
        labelled("with", select("Compare with", "What went into the buffer, or an earlier import", [["Source", "the source"], ...(pinned ? [["Pinned", pinned]] : [])], compare.other, (other) => this.set(compare, { other }))),
        button("Pin this", "Keep this result, to compare it with another format", pin)),
      compare.mode !== "off" && h(".row", {},
        compare.mode === "wipe"
          ? labelled("Wipe", h("input", { type: "range", title: "Where one picture gives way to the other", value: compare.wipe, oninput: (event) => this.set(compare, { wipe: Number(event.target.value) }) }))
          : labelled("Gain", select("Gain", "How much the difference is magnified", [1, 16, 256, 4096], compare.gain, (gain) => this.set(compare, { gain: Number(gain) }))),
        h("span.figures", {}, this.figures)),
    ];
  }

  readOut() {
    const { picture } = this;
    const part = (label, ...value) => h("span.part", {}, h("span.muted", {}, `${label} `), ...value);
    const coloured = (values) => Object.entries(values).reverse().map(([name, value]) => h("span.bits", { "data-channel": name }, h("small", {}, name.toUpperCase()), ` ${value}`));
    const line = (texel) =>
      h(".texel", {},
        h("b", {}, `${this.frame.names.length > 1 && texel.raw ? `plane ${texel.plane} ` : ""}(${texel.x}, ${texel.y})`),
        texel.raw && [part("offset", String(texel.offset)), part("bytes", texel.raw)],
        part(!texel.raw ? "RGBA" : this.layer.startsWith("Buffer") ? "value" : "sampled", texel.sampled.join(", ")),
        texel.raw && [part("stored", Object.entries(texel.stored).map(([name, code]) => `${name.toUpperCase()} ${code}`).join(", ")), part("bits", coloured(texel.bits))]);
    const loading = picture?.loading ? " Reduced to fit while the rest loads; the probe is exact." : "";
    const hint = `${picture ? `${picture.width}×${picture.height}. ` : ""}Point at a texel to see its bytes. Click to hold it.`;
    return [
      this.failure && h(".problem", { role: "alert" }, this.failure),
      this.texels.map(line),
      (!this.texels.length || loading) && h(".muted", {}, this.texels.length ? loading : hint + loading),
    ];
  }
}

/** The verdict over the picture, or the reasons in its place, and how real it is underneath. */
export class ResultPane {
  constructor(link) {
    Object.assign(this, { link, viewer: new Viewer(link), above: h(".above"), below: h(".below") });
    this.el = h(".result", {}, this.above, this.viewer.el, this.below);
  }

  /** `instead` takes the place of the verdict. */
  show(facts, { applyFix, instead } = {}) {
    this.el.classList.toggle("pg-empty", !facts || !this.link.get("_frame"));
    patch(this.above, [instead ?? [headline(facts), facts.error && reasons(facts, applyFix)]]);
    patch(this.below, facts ? [!instead && remarks(facts, facts.error), fidelity(facts)] : []);
  }
}

export class ViewerPart extends ResultPane {
  constructor(link) {
    super(link);
    this.kind = "viewer";
    const show = () => this.show(link.get("_facts"), { instead: link.get("_facts") ? null : h("p.muted", {}, "No result yet.") });
    const soon = merged(show);
    for (const name of ["_facts", "_frame"]) link.on(`change:${name}`, soon);
    show();
  }
}
