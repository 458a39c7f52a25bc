// Texels to screen pixels. The work follows the size of the canvas, not of the texture.

export const ARRAYS = { uint8: Uint8Array, uint16: Uint16Array, uint32: Uint32Array, int32: Int32Array, float32: Float32Array };
export const typed = (dtype, view) => new ARRAYS[dtype](view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength));
const toSrgb = (v) => (v <= 0.0031308 ? v * 12.92 : 1.055 * v ** (1 / 2.4) - 0.055);

/** A layer as the kernel sent it. With `step` above 1 it holds one texel in that many, until the rest is needed. */
export class Picture {
  constructor(frame, view) {
    Object.assign(this, frame);
    this.take(typed(frame.dtype, view), frame.scale, frame.step);
  }

  take(data, scale, step) {
    Object.assign(this, { data, scale, step, columns: Math.ceil(this.width / step), counted: null, words: null });
    this.factor = scale.map((part, c) => 1 / (part * this.unit[c]));
  }

  index(x, y) {
    return ((((y + 0.5) / this.step) | 0) * this.columns + (((x + 0.5) / this.step) | 0)) * 4;
  }

  /** What the shader sampled. */
  sampled(i, c) {
    return this.data[i + c] / this.scale[c];
  }

  /** The same on the display's scale, where 1 is white. */
  shown(i, c, encode) {
    const value = this.data[i + c] * this.factor[c];
    return this.srgb && encode && c < 3 ? toSrgb(value) : value;
  }

  /** The lowest and highest finite value of the channels that are on. */
  extent(look) {
    let [low, high] = [Infinity, -Infinity];
    const channels = look.channels.slice(0, 3).includes(true) ? [0, 1, 2].filter((c) => look.channels[c]) : [3];
    for (const c of channels) {
      for (let i = 0; i < this.data.length; i += 4) {
        const value = this.shown(i, c, look.encode);
        if (value < low && value > -Infinity) low = value;
        if (value > high && value < Infinity) high = value;
      }
    }
    return low < high ? [low, high] : low === high ? [Math.min(low, 0), Math.max(high, 1)] : [0, 1];
  }

  histogram(look, bins) {
    const key = `${look.low} ${look.high} ${look.encode}`;
    if (this.counted?.key !== key) {
      const counts = [0, 1, 2, 3].map(() => new Uint32Array(bins));
      for (let i = 0; i < this.data.length; i += 4) {
        for (let c = 0; c < 4; c++) {
          const place = (this.shown(i, c, look.encode) - look.low) / (look.high - look.low);
          counts[c][Math.min(bins - 1, Math.max(0, Math.floor(place * bins)))]++;
        }
      }
      this.counted = { key, counts };
    }
    return this.counted.counts;
  }
}

/** Reads texel (x, y) of a picture into `out`. False where there is none. */
export function reader(picture, look) {
  const read = (x, y, out) => {
    if (x >= picture.width || y >= picture.height) return false;
    const i = picture.index(x, y);
    for (let c = 0; c < 4; c++) out[c] = picture.shown(i, c, look.encode);
    return true;
  };
  const inBytes = picture.data instanceof Uint8Array && picture.factor.every((part) => part === 1 / 255);
  return Object.assign(read, { bytes: inBytes && picture });
}

export function differenceReader(first, second, gain) {
  const other = new Float64Array(4);
  return (x, y, out) => {
    if (!first(x, y, out) || !second(x, y, other)) return false;
    for (let c = 0; c < 4; c++) out[c] = out[c] === other[c] ? 0 : Math.abs(out[c] - other[c]) * gain;
    return true;
  };
}

// Each mark has its own pattern as well as its own colour.
export const MARKS = {
  nan: { label: "NaN", sign: "▚", colour: [255, 0, 255], on: (x, y) => ((x >> 1) + (y >> 1)) & 1 },
  infinite: { label: "infinite", sign: "☰", colour: [0, 255, 255], on: (x, y) => y & 2 },
  above: { label: "above the range", sign: "╱", colour: [255, 60, 0], on: (x, y) => (x + y) & 4 },
  below: { label: "below it", sign: "╲", colour: [60, 120, 255], on: (x, y) => (x - y) & 4 },
};

function markOf(texel, look) {
  let mark = null;
  for (let c = 0; c < 4; c++) {
    const value = texel[c];
    if (!look.channels[c]) continue;
    if (Number.isNaN(value)) return MARKS.nan;
    if (!Number.isFinite(value)) mark = MARKS.infinite;
    else if (c < 3 && value > look.high + 1e-7) mark ??= MARKS.above;
    else if (c < 3 && value < look.low - 1e-7) mark ??= MARKS.below;
  }
  return mark;
}

export const isPlain = (look) => look.channels.every(Boolean) && look.low === 0 && look.high === 1 && !look.marks;

/** The quick way, for 8-bit texels that are shown as they are. False where the row is not all opaque. */
function copyRow(words, start, columns, picture, y) {
  const texels = (picture.words ??= new Uint32Array(picture.data.buffer));
  const row = picture.index(0, y) / 4;
  let all = -1;
  for (let i = 0; i < columns.length; i++) all &= words[start + i] = texels[row + columns[i]];
  return all >>> 24 === 255;
}

/** Fills the columns `from` to `to` of an ImageData. `place` maps them to texels: {left, zoom, x, y, width, height}. */
export function paintPane(image, from, to, place, read, look) {
  const { data, width, height } = image;
  const texel = new Float64Array(4);
  const [red, green, blue, alpha] = look.channels;
  const only = look.channels.filter(Boolean).length === 1 ? look.channels.indexOf(true) : -1;
  const { low } = look;
  const gain = 255 / (look.high - low);
  const colour = new Uint8ClampedArray(3);
  const words = new Uint32Array(data.buffer);
  const [left, zoom] = [place.left + place.x, place.zoom];
  const [first, end] = [Math.max(from, left), Math.min(to, Math.ceil(left + place.width * zoom - 0.5))];
  const across = (column) => Math.floor((column + 0.5 - left) / zoom);
  const plain = isPlain(look) && read.bytes && across(end - 1) < read.bytes.width && read.bytes;
  const columns = plain && new Int32Array(Math.max(end - first, 0)).map((_, i) => plain.index(across(first + i), 0) / 4);
  for (let row = 0; row < height; row++) {
    const down = Math.floor((row + 0.5 - place.y) / place.zoom);
    if (down < 0 || down >= place.height) continue;
    const y = look.flip ? place.height - 1 - down : down;
    if (plain && y < plain.height && copyRow(words, row * width + first, columns, plain, y)) continue;
    let [last, there, mark, cover] = [-1, false, null, 1];
    for (let column = first; column < end; column++) {
      const x = across(column);
      if (x !== last) {
        last = x;
        there = read(x, y, texel);
        colour[0] = only >= 0 ? (texel[only] - low) * gain : red ? (texel[0] - low) * gain : 0;
        colour[1] = only >= 0 ? colour[0] : green ? (texel[1] - low) * gain : 0;
        colour[2] = only >= 0 ? colour[0] : blue ? (texel[2] - low) * gain : 0;
        cover = alpha && only < 0 && !look.opaque ? Math.min(1, Math.max(0, texel[3])) || 0 : 1;
        mark = look.marks ? markOf(texel, look) : null;
      }
      if (!there) continue;
      const o = (row * width + column) * 4;
      if (cover === 1 && !mark) {
        data[o] = colour[0];
        data[o + 1] = colour[1];
        data[o + 2] = colour[2];
      } else {
        const behind = (((column >> 3) + (row >> 3)) & 1 ? 153 : 204) * (1 - cover);
        for (let c = 0; c < 3; c++) data[o + c] = !mark ? colour[c] * cover + behind : mark.on(column, row) ? mark.colour[c] : 0;
      }
      data[o + 3] = 255;
    }
  }
}

const CHANNEL_COLOURS = ["#e53935", "#2e9e44", "#2979ff", "#888888"];

export function paintHistogram(canvas, picture, look) {
  const bins = 128;
  const counts = picture.histogram(look, bins);
  const pen = canvas.getContext("2d");
  const tallest = Math.log1p(Math.max(...counts.map((channel) => Math.max(...channel))));
  pen.clearRect(0, 0, canvas.width, canvas.height);
  counts.forEach((channel, c) => {
    if (!look.channels[c]) return;
    pen.beginPath();
    channel.forEach((count, bin) => {
      const y = canvas.height - 1 - (Math.log1p(count) / tallest) * (canvas.height - 3);
      pen.lineTo((bin / bins) * canvas.width, y);
      pen.lineTo(((bin + 1) / bins) * canvas.width, y);
    });
    Object.assign(pen, { strokeStyle: CHANNEL_COLOURS[c], lineWidth: 1.5 });
    pen.setLineDash([[], [8, 3], [3, 3], [1, 3]][c]);
    pen.stroke();
  });
}
