// The canvas: zoom, pan and the cursor, all without the kernel.

import { h, merged } from "./dom.js";
import { paintPane } from "./pixels.js";

const VALUES_FROM_ZOOM = 48;

export class Stage {
  /** `scene()` gives {picture, panes, look}; `point(x, y)` hears where the cursor is. */
  constructor(scene, point, moved, painted) {
    Object.assign(this, { scene, point, moved, painted, zoom: 1, x: 0, y: 0, fitted: true, cursor: null, held: false });
    this.texels = h("canvas.texels");
    this.overlay = h("canvas.overlay");
    const label = "The texture. Arrow keys move the probe, plus and minus zoom, 0 fits it, and 1 shows it at 1:1.";
    this.el = h(".stage", { tabindex: 0, role: "application", "aria-label": label }, this.texels, this.overlay);
    this.soon = merged(() => this.stale && this.paint(), requestAnimationFrame.bind(window));
    this.redraw = () => ((this.stale = true), this.soon());
    this.resizer = new ResizeObserver(this.redraw);
    this.resizer.observe(this.el);
    this.el.onpointerdown = (event) => this.press(event);
    this.el.onpointermove = (event) => this.drag(event);
    this.el.onpointerup = (event) => this.lift(event);
    this.el.onkeydown = (event) => this.key(event);
    this.el.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
  }

  get paneWidth() {
    return Math.floor(this.el.clientWidth / (this.scene()?.columns ?? 1));
  }

  get showsValues() {
    return this.zoom >= VALUES_FROM_ZOOM;
  }

  fit() {
    this.fitted = true;
    this.redraw();
  }

  zoomTo(zoom, x = this.paneWidth / 2, y = this.el.clientHeight / 2) {
    const ratio = Math.min(256, Math.max(1 / 64, zoom)) / this.zoom;
    Object.assign(this, { x: Math.round(x - (x - this.x) * ratio), y: Math.round(y - (y - this.y) * ratio) });
    Object.assign(this, { zoom: this.zoom * ratio, fitted: false });
    this.redraw();
  }

  /** Zooms to the next power of two, about the cursor where one is held. */
  step(direction) {
    const power = direction > 0 ? Math.floor(Math.log2(this.zoom) + 1e-6) + 1 : Math.ceil(Math.log2(this.zoom) - 1e-6) - 1;
    this.zoomTo(2 ** power, ...(this.held && this.cursor ? this.onScreen(...this.cursor).map((v) => v + this.zoom / 2) : []));
  }

  onScreen(x, y) {
    const { picture, look } = this.scene();
    return [this.x + x * this.zoom, this.y + (look.flip ? picture.height - 1 - y : y) * this.zoom];
  }

  inPane(event) {
    const box = this.el.getBoundingClientRect();
    return [(event.clientX - box.left) % this.paneWidth, event.clientY - box.top];
  }

  aim(event) {
    const { picture, look } = this.scene();
    const [left, top] = this.inPane(event);
    const [x, y] = [Math.floor((left - this.x) / this.zoom), Math.floor((top - this.y) / this.zoom)];
    if (x >= 0 && y >= 0 && x < picture.width && y < picture.height) this.moveTo(x, look.flip ? picture.height - 1 - y : y);
  }

  moveTo(x, y) {
    if (this.cursor?.[0] === x && this.cursor[1] === y) return;
    this.cursor = [x, y];
    this.point();
    this.annotate();
  }

  press(event) {
    this.grip = { x: event.clientX - this.x, y: event.clientY - this.y, dragged: false };
    this.el.setPointerCapture(event.pointerId);
  }

  drag(event) {
    if (!this.scene()) return;
    if (!this.grip) return this.held || this.aim(event);
    const [x, y] = [Math.round(event.clientX - this.grip.x), Math.round(event.clientY - this.grip.y)];
    this.grip.dragged ||= Math.hypot(x - this.x, y - this.y) > 3;
    if (this.grip.dragged) Object.assign(this, { x, y, fitted: false }).redraw();
  }

  /** A click holds the probe on a texel, and a second click on it lets go. */
  lift(event) {
    if (this.grip && !this.grip.dragged && this.scene()) {
      const before = this.cursor;
      this.aim(event);
      this.held = !(this.held && before === this.cursor);
      this.moved();
    }
    this.grip = null;
  }

  /** The wheel scrolls the notebook until the picture has been clicked. */
  wheel(event) {
    if (!event.ctrlKey && document.activeElement !== this.el) return;
    event.preventDefault();
    this.zoomTo(this.zoom * 2 ** (-Math.sign(event.deltaY) / 2), ...this.inPane(event));
  }

  key(event) {
    if (!this.scene() || event.ctrlKey || event.metaKey) return;
    const way = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
    const actions = { "+": () => this.step(1), "=": () => this.step(1), "-": () => this.step(-1) };
    const action = way ? () => this.walk(way, event.shiftKey ? 10 : 1) : { ...actions, 0: () => this.fit(), 1: () => this.zoomTo(1) }[event.key];
    if (action) (event.preventDefault(), action());
  }

  walk([dx, dy], stride) {
    const { picture, look } = this.scene();
    const within = (value, side) => Math.min(side - 1, Math.max(0, value));
    const [x, y] = this.cursor ? [this.cursor[0] + dx * stride, this.cursor[1] + dy * stride * (look.flip ? -1 : 1)] : [0, 0];
    this.held = true;
    this.moveTo(within(x, picture.width), within(y, picture.height));
    const [left, top] = this.onScreen(...this.cursor);
    this.x += Math.max(0, -left) - Math.max(0, left + this.zoom - this.paneWidth);
    this.y += Math.max(0, -top) - Math.max(0, top + this.zoom - this.el.clientHeight);
    this.redraw();
  }

  paint() {
    const scene = this.scene();
    const [width, height] = [this.el.clientWidth, this.el.clientHeight];
    if (!width || !height) return;
    this.stale = false;
    if (this.image?.width !== width || this.image.height !== height) this.image = new ImageData(width, height);
    const { image } = this;
    image.data.fill(0);
    if (this.texels.width !== width || this.texels.height !== height) Object.assign(this.texels, { width, height });
    if (scene) {
      const { picture, panes } = scene;
      if (this.fitted) {
        const zoom = Math.min((this.paneWidth - 8) / picture.width, (height - 8) / picture.height);
        this.zoom = zoom >= 3 ? Math.floor(zoom) : zoom; // where single texels can be told apart, all are the same size
        this.x = Math.round((this.paneWidth - picture.width * this.zoom) / 2);
        this.y = Math.round((height - picture.height * this.zoom) / 2);
      }
      for (const pane of panes) {
        const left = pane.column * this.paneWidth;
        const [from, to] = pane.span.map((part) => left + Math.round(part * this.paneWidth));
        const place = { left, zoom: this.zoom, x: this.x, y: this.y, width: picture.width, height: picture.height };
        paintPane(image, from, to, place, pane.read, pane.look);
      }
    }
    this.texels.getContext("2d").putImageData(image, 0, 0);
    Object.assign(this.el.dataset, { zoom: this.zoom, x: this.x, y: this.y, painted: scene?.id ?? "" });
    this.annotate();
    if (this.zoom !== this.paintedZoom) this.moved();
    this.paintedZoom = this.zoom;
    this.painted();
  }

  /** Values, the cursor and the panes' names, on a canvas of their own so that the texels stay untouched. */
  annotate() {
    const scene = this.scene();
    const [width, height, ratio] = [this.el.clientWidth, this.el.clientHeight, window.devicePixelRatio];
    this.overlay.hidden = !scene || !(this.cursor || scene.panes[0].name || this.showsValues);
    if (this.overlay.hidden) return;
    Object.assign(this.overlay, { width: width * ratio, height: height * ratio });
    const pen = this.overlay.getContext("2d");
    pen.scale(ratio, ratio);
    Object.assign(pen, { font: "10px monospace", textBaseline: "top" });
    const write = (text, x, y) => {
      Object.assign(pen, { fillStyle: "#000b" }).fillRect(x - 1, y - 1, pen.measureText(text).width + 2, 11);
      Object.assign(pen, { fillStyle: "#fff" }).fillText(text, x, y);
    };
    for (const pane of scene.panes) {
      const [from, to] = pane.span.map((part) => part * this.paneWidth);
      pen.save();
      pen.translate(pane.column * this.paneWidth, 0);
      pen.beginPath();
      pen.rect(from, 0, to - from, height);
      pen.clip();
      if (pane.picture?.step === 1 && this.showsValues) this.writeValues(pane.picture, scene.look, write);
      if (this.cursor) this.outline(pen, ...this.onScreen(...this.cursor));
      if (from || pane.column) Object.assign(pen, { fillStyle: "#888" }).fillRect(from, 0, 2, height);
      if (pane.name) write(pane.name, from + 6, 5);
      pen.restore();
    }
  }

  outline(pen, left, top) {
    const side = Math.max(this.zoom, 5);
    for (const [strokeStyle, lineWidth] of [["#000", 3], ["#fff", 1]]) {
      Object.assign(pen, { strokeStyle, lineWidth }).strokeRect(left + (this.zoom - side) / 2, top + (this.zoom - side) / 2, side, side);
    }
  }

  writeValues(picture, look, write) {
    const visible = (origin, room, side) => [Math.max(0, Math.floor(-origin / this.zoom)), Math.min(side, (room - origin) / this.zoom)];
    const [firstX, endX] = visible(this.x, this.paneWidth, picture.width);
    const [firstY, endY] = visible(this.y, this.el.clientHeight, picture.height);
    const digits = this.zoom >= 96 ? 6 : 3;
    for (let down = firstY; down < endY; down++) {
      for (let x = firstX; x < endX; x++) {
        const i = picture.index(x, look.flip ? picture.height - 1 - down : down);
        [..."RGBA"].forEach((name, c) => {
          const value = picture.sampled(i, c);
          const text = `${name} ${picture.integer ? value : Number(value.toPrecision(digits))}`;
          if (look.channels[c]) write(text, this.x + x * this.zoom + 3, this.y + down * this.zoom + 3 + c * 11);
        });
      }
    }
  }
}
