// The panels under the picture. Each is a function from the inspector to its contents.

const EXAMPLE_SHADER = `in vec2 uv;        // 0 to 1; row 0 in memory is y = 0
uniform vec2 size; // in texels
out vec4 colour;

void main() {
    colour = vec4(uv, step(0.5, fract(uv.x * size.x / 32.0)), 1.0);
}`;

/** A text box whose contents stay in the browser until they are used. */
function draft(app, name, label, props = {}, tag = "input") {
  const oninput = (event) => (app.drafts[name] = event.target.value);
  return h(tag, { type: tag === "input" && "text", "aria-label": label, spellcheck: "false", key: name, value: app.drafts[name] ?? "", oninput, ...props });
}

const onEnter = (action) => ({ onkeydown: (event) => event.key === "Enter" && action() });

function uploader(app, label, uploaded) {
  const onchange = async ({ target }) => {
    const [file] = target.files;
    if (file) await app.attempt(async () => uploaded(await app.upload(file)));
    target.value = "";
  };
  return h("label.button.upload", {}, label, h("input", { type: "file", "aria-label": label, onchange }));
}

function drawingControls(app) {
  const { draw, options } = app.form;
  if (!draw) return null;
  const set = (what, via = draw.via) => app.edit("field", { name: "draw", value: { ...what, via } });
  const { via, ...what } = draw;
  const [kind] = Object.keys(what);
  app.drafts.shader ??= draw.shader ?? EXAMPLE_SHADER;
  const fresh = { clear: [1, 0, 1, 1], scene: "triangle", shader: app.drafts.shader };
  return [
    h(".row", {},
      h(".field", {}, h("span", {}, "GL draws"), segments("GL draws", ["clear", "scene", "shader"], kind, (chosen) => set({ [chosen]: fresh[chosen] }))),
      options.call.value === "pbuffer" && h(".field", {}, h("span", {}, "Through"), segments("Through", [["texture", "a texture"], ["surface", "the current surface"]], via, (chosen) => set(what, chosen))),
      draw.clear && labelled("Colour", input("Clear colour", draw.clear.join(", "), (text) => set({ clear: text.split(/[,\s]+/).filter(Boolean).map(Number) })))),
    kind === "shader" && [draft(app, "shader", "Fragment shader", { rows: 8 }, "textarea"), h(".row", {}, button("Draw with this shader", () => set({ shader: app.drafts.shader })))],
  ];
}

function attributeEditor(app) {
  const { suggestions } = app.fixed;
  const list = (key) => `${app.id}-${key}`;
  const set = (key, value) => app.edit("attribute", { key, value });
  const row = ({ key, value, fault }) =>
    h(fault ? ".attribute.fault" : ".attribute", { key },
      h("code", {}, key),
      input(key, value === null ? "" : String(value), (text) => set(key, text.trim() || null), { list: list(key), placeholder: "missing", "aria-invalid": fault }),
      button("Drop", () => set(key, null), { "aria-label": `Drop ${key}`, disabled: value === null }),
      h("b.bad", {}, fault ? "◀ at fault" : ""));
  const add = () => app.drafts.key && set(app.drafts.key, app.drafts.value || "0");
  const datalist = (key, values) => h("datalist", { id: list(key) }, values.map((value) => h("option", { value })));
  return h(".column", {},
    app.form.attributes.map(row),
    h(".attribute", { key: "new" },
      draft(app, "key", "New attribute", { list: list("keys"), placeholder: "another attribute", onchange: app.render }),
      draft(app, "value", "Its value", { list: list(app.drafts.key), placeholder: "its value", ...onEnter(add) }),
      button("Add", add)),
    app.form.edited && h(".row", {}, button("Back to the right list", () => app.edit("paste", { text: null }))),
    h("", { hidden: true }, datalist("keys", Object.keys(suggestions)), Object.entries(suggestions).map((entry) => datalist(...entry))));
}

function pasteBox(app) {
  app.needed = [...new Set([...(app.needed ?? []), ...(app.problem.needs ?? [])])];
  const values = () => Object.fromEntries(app.needed.map((name) => [name, app.drafts[`value of ${name}`] ?? ""]));
  const use = () => app.edit("paste", { text: app.drafts.pasted ?? "", values: values() });
  const placeholder = "Or paste a list from your own code: C, C++, Rust, C#, Kotlin, Dart, or bare numbers. It is read, never run.";
  return h(".column", {},
    draft(app, "pasted", "Pasted attribute list", { rows: 6, placeholder }, "textarea"),
    app.needed.map((name) => labelled(`${name} is`, draft(app, `value of ${name}`, `Value of ${name}`, onEnter(use)))),
    h(".row", {}, button("Use this list", use), uploader(app, "From a file…", (file) => app.edit("paste_file", { file }))));
}

function planeDiagram(plane, index) {
  const row = plane.width * plane.texel;
  const padding = plane.pitch - row;
  const channel = ([name, shift, bits]) => h(".cell", { "data-channel": name, style: `flex:${bits}`, title: `bits ${shift} to ${shift + bits - 1}` }, `${name.toUpperCase()} ${bits}`);
  const line = (y) =>
    h(".memory-row", {}, h("span.offset", {}, String(y * plane.pitch)),
      h(".cell.filled", { style: "flex:5" }, `row ${y}: ${plane.width} texels, ${row} bytes`),
      padding > 0 && h(".cell.padding", { style: `flex:${Math.min(5, Math.max(1, (5 * padding) / row))}` }, `+${padding}`));
  const rows = [...new Set([0, 1, plane.height - 1])].filter((y) => y < plane.height);
  const reading = !plane.read_as ? "" : plane.read_as === plane.layout ? " · imported" : ` · imported as ${plane.read_as}`;
  return h("figure.plane", {},
    h("figcaption", {}, h("b", {}, `Plane ${index}`), ` ${plane.width}×${plane.height}${plane.layers > 1 ? ` × ${plane.layers} layers` : ""}, ${plane.layout}${reading}`),
    h(".memory-row", {}, h("span.offset", {}, "a texel"), plane.channels.map(channel)),
    h(".memory-row", {}, h("span.offset"), Array.from({ length: plane.texel }, (_, byte) => h(".ruler", {}, plane.texel > 8 ? String(byte) : `byte ${byte}`))),
    rows.map((y, i) => [i > 0 && y > rows[i - 1] + 1 && h(".memory-row", {}, h("span.offset", {}, "⋮")), line(y)]),
    h(".muted", {}, `Pitch ${plane.pitch} bytes: ${padding ? `${padding} of padding after each row` : "no padding"}. The lowest bit is on the left.`));
}

const DRAWERS = {
  Import: (app) => [h(".fields", {}, ["driver", "backend", "call", "target", "filter", "context"].map((name) => control(app, name))), drawingControls(app)],

  Buffer: (app) => h(".fields", {}, ["size", "pitch", "plane", "layers", "slice", "matrix", "range", ...Object.keys(app.form.options).filter((name) => !FIELDS[name])].map((name) => control(app, name))),

  Attributes: (app) => h(".columns", {}, attributeEditor(app), pasteBox(app)),

  Source(app) {
    const raw = ["size", "pitch", "offset", "frame"];
    const open = (file) => {
      app.lastFile = file;
      app.edit("source", { file, as_picked: Boolean(app.asPicked), ...Object.fromEntries(raw.map((name) => [name, app.drafts[`raw ${name}`] ?? ""])) });
    };
    const again = () => (app.drafts.file || app.lastFile) && open(app.drafts.file || app.lastFile);
    app.drafts.wgsl ??= app.fixed.wgsl;
    return [
      h(".row", {},
        toggle("Test card", app.form.source === "Test card", () => app.edit("pattern", { wgsl: null })),
        toggle("WGSL shader", app.form.source === "WGSL shader", () => app.edit("pattern", { wgsl: app.drafts.wgsl })),
        uploader(app, "Upload…", (file) => ((app.drafts.file = ""), open(file))),
        draft(app, "file", "Path of a file", { placeholder: "or the path of an image, .npy, .dds, raw dump or experiment", style: "flex:1", ...onEnter(again) }),
        button("Open", again)),
      app.form.source === "WGSL shader"
        ? [draft(app, "wgsl", "WGSL fragment shader", { rows: 6 }, "textarea"), h(".row", {}, button("Render with this shader", () => app.edit("pattern", { wgsl: app.drafts.wgsl })))]
        : h(".row", {}, h("span.muted", {}, "For a raw dump:"),
            raw.map((name) => labelled(name, draft(app, `raw ${name}`, `Raw ${name}`, { size: 8, placeholder: name === "size" ? "guess" : "", ...onEnter(again) }))),
            toggle("In the picked format", app.asPicked, () => ((app.asPicked = !app.asPicked), app.render()))),
    ];
  },

  Memory: (app) => h(".columns", {}, app.form.memory.map(planeDiagram)),

  Calls: (app) => h("ol.calls", { tabindex: 0, "aria-label": "Calls" }, app.verdict?.calls.map((call) => h("li", {}, call))),

  Diagnose(app) {
    const diagnose = () => app.show("diagnosis", "diagnose", { expected: app.drafts.expected ?? "", actual: app.drafts.actual ?? "" });
    const side = (name, label, placeholder) =>
      h(".row", {}, h("span.label", {}, label), draft(app, name, `${label} picture`, { placeholder, style: "flex:1" }),
        uploader(app, `Upload ${name}…`, (file) => ((app.drafts[name] = file), app.render())));
    const exhibit = async (cause) => {
      Object.assign(app.drafts, { expected: "", actual: "" });
      await app.edit("exhibit", { cause });
      Object.assign(app.viewer, { tools: "Compare" }).look.encode = false;
      app.viewer.stage.fitted = true;
      app.viewer.set(app.viewer.compare, { mode: "side", other: "Pinned" });
      diagnose();
    };
    const found = app.answers.diagnosis;
    return [
      side("expected", "Expected", app.model.get("_pinned_as") || "the source, or a file's path"),
      side("actual", "Actual", "this result, or a file's path"),
      h(".row", {}, h("button.button.primary", { type: "button", onclick: diagnose }, "Why does it look wrong?"),
        select("Gallery", [["", "or see a known mistake…"], ...app.fixed.causes], "", (cause) => cause && exhibit(cause))),
      found && h(".diagnosis", { role: "status" }, h("p", {}, found.summary),
        found.findings.map(({ cause, evidence, cure }) => h("p", {}, h("b", {}, `${cause}. `), evidence, h("br"), h("i", {}, "Cure: "), cure))),
    ];
  },

  "Look up"(app) {
    const look = () => app.show("entry", "lookup", { token: app.drafts.token ?? "" });
    return [
      h(".row", {}, draft(app, "token", "Token or error", { placeholder: "0x300c, 12300, EglBadMatch, GL_BGRA…", size: 40, ...onEnter(look) }), button("Explain", look)),
      app.answers.entry && h("pre.prose", { role: "status" }, app.answers.entry.text),
    ];
  },

  Keep(app) {
    const { code } = app.answers;
    const copy = () => app.attempt(async () => {
      window.getSelection().selectAllChildren(app.link.root.querySelector(".pg-code"));
      if (navigator.clipboard) await navigator.clipboard.writeText(code.text);
      else document.execCommand("copy"); // a page that is not served over HTTPS has no clipboard object
    });
    const saves = { picture: "Picture", planes: "Raw planes", experiment: "Experiment", program: "Program" };
    return [
      h(".row", {}, h("span.label", {}, "Save"), Object.entries(saves).map(([what, label]) => button(label, () => app.save(what), { "aria-label": `Save ${label.toLowerCase()}` }))),
      h(".row", {}, h("span.label", {}, "Code"),
        segments("Code", [["python", "Python"], ["native", "C++ / Objective-C"]], app.language, (language) => ((app.language = language), app.refreshCode())),
        button("Copy", copy, { disabled: !code })),
      h("pre.code", { tabindex: 0, "aria-label": "Code" }, code?.text ?? ""),
    ];
  },
};
