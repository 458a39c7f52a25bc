// The inspector's panels, which stand beside the picture.

import { attributeEditor } from "./attributes.js";
import { calls } from "./calls.js";
import { button, h, input, labelled, onEnter, primary, segments, select, toggle } from "./dom.js";
import { memory } from "./memory.js";

const EXAMPLE_SHADER = `in vec2 uv;        // 0 to 1; row 0 in memory is y = 0
uniform vec2 size; // in texels
out vec4 colour;

void main() {
    colour = vec4(uv, step(0.5, fract(uv.x * size.x / 32.0)), 1.0);
}`;

const field = (label, body, key = label) => h(".field", { key }, h("span", {}, label), body);

/** The control for one field of the experiment. */
export function control(app, name) {
  const { label, title, value, choices, words } = app.form.options[name];
  const set = (chosen) => app.edit("field", { name, value: chosen });
  const named = choices.map((choice, i) => [choice, words[i]]);
  if (!choices.length) return field(label, input(label, title, String(value), set, name === "config" ? { size: 48, placeholder: "EGL_RED_SIZE, 8, EGL_ALPHA_SIZE, 8", list: `${app.id}-configs` } : { size: 11 }), name);
  if (!Array.isArray(value)) return field(label, segments(label, title, named, value, set), name);
  const flip = (flag) => set(choices.filter((choice) => value.includes(choice) !== (choice === flag)));
  return field(label, h(".row", { role: "group", "aria-label": label }, named.map(([flag, text]) => toggle(text, title, value.includes(flag), () => flip(flag)))), name);
}

function controls(app, panel) {
  const names = Object.keys(app.form.options).filter((name) => app.form.options[name].panel === panel);
  return h(".fields", {}, names.map((name) => control(app, name)));
}

function drawing(app) {
  const { via = "texture", ...what } = app.form.draw ?? {};
  const set = (drawn, through = via) => app.edit("field", { name: "draw", value: drawn ? { ...drawn, via: through } : "" });
  const [kind = "nothing"] = Object.keys(what);
  app.drafts.shader ??= what.shader ?? EXAMPLE_SHADER;
  const fresh = { clear: [1, 0, 1, 1], scene: "triangle", shader: app.drafts.shader };
  const kinds = ["nothing", ["clear", "a colour"], ["scene", "a triangle"], ["shader", "my shader"]];
  const ways = [["texture", "a texture"], ["surface", "the current surface"]];
  return [
    h(".fields", {},
      field("GL draws into the buffer", segments("GL draws", "glClear or glDrawArrays into the imported buffer, before it is sampled", kinds, kind, (chosen) => set(fresh[chosen] && { [chosen]: fresh[chosen] }))),
      app.form.draw && app.form.options.call.value === "pbuffer" && field("Through", segments("Through", "glFramebufferTexture2D on the bound texture, or eglMakeCurrent on the pbuffer", ways, via, (chosen) => set(what, chosen))),
      what.clear && field("Colour", input("Clear colour", "The four arguments of glClearColor", what.clear.join(", "), (text) => set({ clear: text.split(/[,\s]+/).filter(Boolean).map(Number) })))),
    kind === "shader" && [
      app.draft("shader", "Fragment shader", "The GLSL ES text that glShaderSource is given", { rows: 10 }),
      h(".row", {}, button("Draw with this shader", "glCompileShader, then glDrawArrays over the whole buffer", () => set({ shader: app.drafts.shader }))),
    ],
  ];
}

function source(app) {
  const raw = { size: "Width x height in texels", pitch: "Bytes from one row to the next", offset: "Bytes to skip at the start", frame: "Which frame to read, from 0", pixel_format: "What the bytes are, such as i420" };
  const open = (file) => {
    app.lastFile = file;
    app.edit("source", { file, as_picked: Boolean(app.asPicked), ...Object.fromEntries(Object.keys(raw).map((name) => [name, app.drafts[`raw ${name}`] ?? ""])) });
  };
  const again = () => (app.drafts.file || app.lastFile) && open(app.drafts.file || app.lastFile);
  const shade = () => app.edit("pattern", { wgsl: app.drafts.wgsl });
  const fills = "fills the buffer before EGL imports it";
  app.drafts.wgsl ??= app.fixed.wgsl;
  return [
    h("p.source", {}, "The buffer holds: ", h("b", {}, app.form.source)),
    h(".row", {},
      toggle("Test card", `The built-in picture ${fills}`, app.form.source === "Test card", () => app.edit("pattern", { wgsl: null })),
      toggle("WGSL shader", `What wgpu renders ${fills}`, app.form.source === "WGSL shader", shade),
      app.uploader("Upload…", `Your file ${fills}`, (file) => ((app.drafts.file = ""), open(file)))),
    h(".row", {},
      app.draft("file", "Path of a file", "A file on the machine where the kernel runs", { placeholder: "or a path: picture, video, texture, raw or experiment", style: "flex:1", ...onEnter(again) }),
      button("Open", `That file ${fills}`, again)),
    app.form.source === "WGSL shader"
      ? [app.draft("wgsl", "WGSL fragment shader", `What this renders ${fills}`, { rows: 8 }), h(".row", {}, button("Render with this shader", `What it renders ${fills}`, shade))]
      : [
          h("p.muted", {}, "Raw bytes have no header. What the file's name does not say goes here."),
          h(".fields", {}, Object.entries(raw).map(([name, title]) => labelled(name, app.draft(`raw ${name}`, `Raw ${name}`, title, { size: 8, ...onEnter(again) })))),
          h(".row", {}, toggle("Read them as the picked format", "Otherwise the file's name or length chooses the format", app.asPicked, () => ((app.asPicked = !app.asPicked), app.render()))),
        ],
  ];
}

function diagnosis(app) {
  const diagnose = () => app.show("diagnosis", "diagnose", { expected: app.drafts.expected ?? "", actual: app.drafts.actual ?? "" });
  const side = (name, label, title, placeholder) =>
    h(".row", {}, h("span.label", {}, label), app.draft(name, `${label} picture`, title, { placeholder, style: "flex:1" }),
      app.uploader(`Upload ${name}…`, title, (file) => ((app.drafts[name] = file), app.render())));
  const exhibit = async (cause) => {
    Object.assign(app.drafts, { expected: "", actual: "" });
    await app.edit("exhibit", { cause });
    app.viewer.showBesidePinned();
    diagnose();
  };
  const found = app.answers.diagnosis;
  return [
    side("expected", "Expected", "The picture that GL should have sampled", app.link.get("_pinned_as") || "the source, or a path"),
    side("actual", "Actual", "The picture that GL did sample", "this result, or a path"),
    h(".row", {}, primary("Why does it look wrong?", "Try each known mistake on the expected picture", diagnose),
      select("Gallery", "Run an import that makes this mistake. Undo brings yours back", [["", "or see a known mistake…"], ...app.fixed.causes], "", (cause) => cause && exhibit(cause))),
    found && h(".diagnosis", { role: "status" }, h("p", {}, found.summary),
      found.findings.map(({ cause, evidence, cure }) => h("p", {}, h("b", {}, `${cause}. `), evidence, h("br"), h("i", {}, "Cure: "), cure))),
  ];
}

function lookUp(app) {
  const look = () => app.show("entry", "lookup", { token: app.drafts.token ?? "" });
  const title = "An EGL or GL token, or what eglGetError gave";
  return [
    h(".row", {}, app.draft("token", "Token or error", title, { placeholder: "0x300c, 12300, EglBadMatch, GL_BGRA…", style: "flex:1", ...onEnter(look) }), button("Explain", title, look)),
    app.answers.entry && h("pre.prose", { role: "status" }, app.answers.entry.text),
  ];
}

function exporting(app) {
  const { code } = app.answers;
  const copy = () => app.attempt(async () => {
    window.getSelection().selectAllChildren(app.link.root.querySelector(".pg-code"));
    if (navigator.clipboard) await navigator.clipboard.writeText(code.text);
    else document.execCommand("copy"); // a page that is not served over HTTPS has no clipboard object
  });
  const saves = {
    picture: ["Picture", "What GL sampled, as an 8-bit PNG"],
    pixels: ["Exact pixels", "What GL sampled, as a NumPy array"],
    planes: ["Raw planes", "The buffer's bytes after GL has released it"],
    experiment: ["Experiment", "The buffer and the EGL call, as a file that opens here again"],
    program: ["Program", "The same EGL calls, as a program for the buffer's own platform"],
  };
  const languages = [["python", "Python"], ["native", "C++ / Objective-C"]];
  return [
    h(".fields", {},
      field("Save", h(".row", {}, Object.entries(saves).map(([what, [label, title]]) => button(label, title, () => app.save(what), { "aria-label": `Save ${label.toLowerCase()}` })))),
      field("Code", h(".row", {},
        segments("Code", "Code that makes the same EGL calls", languages, app.language, (language) => ((app.language = language), app.refreshCode())),
        button("Copy", "Copy the code to the clipboard", copy, { disabled: !code })))),
    h("pre.code", { tabindex: 0, "aria-label": "Code" }, code?.text ?? ""),
  ];
}

const ofResult = (view) => (app) => (app.facts ? view(app.facts) : h("p.muted", {}, "There is no result."));

/** Each panel's tooltip, and a function from the inspector to its contents. The format table keeps its own element. */
export const PANELS = {
  Format: ["The buffer's pixel format, with what the EGL call answers to each"],
  Source: ["The picture that fills the buffer before EGL imports it", source],
  Buffer: ["How the platform made the EGLClientBuffer", (app) => controls(app, "Buffer")],
  Attributes: ["The attrib_list of the EGL call", attributeEditor],
  Import: ["Which EGL call imports the buffer, and how GL samples it", (app) => [controls(app, "Import"), h("datalist", { id: `${app.id}-configs` }, app.fixed.configs.map((value) => h("option", { value })))]],
  Draw: ["Let GL draw into the imported buffer", drawing],
  Memory: ["How the buffer's bytes are laid out, and how GL reads them", ofResult(memory)],
  Calls: ["The EGL and GL calls that were made", ofResult(calls)],
  Diagnose: ["Why a sampled picture looks wrong", diagnosis],
  "Look up": ["What an EGL token or error means", lookUp],
  Export: ["Files, and code that makes the same EGL calls", exporting],
};
