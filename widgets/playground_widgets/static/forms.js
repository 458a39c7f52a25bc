// The format table, the device table, and controls for an experiment's fields.

const FIELDS = {
  rules: ["Rules", "Which rule set decides. Both verdicts are always shown."],
  driver: ["Driver", "Who samples: real ANGLE on real objects, a GL ES driver, or NumPy"],
  backend: ["Back end", "The ANGLE back end behind the display"],
  call: ["Call", "eglCreatePbufferFromClientBuffer or eglCreateImageKHR"],
  target: ["Texture target", "GL_TEXTURE_2D or GL_TEXTURE_EXTERNAL_OES"],
  filter: ["Min filter", "GL's default filter wants mipmaps, a common cause of black"],
  context: ["Context", "none: no context is current at bind. passed: a context is given to eglCreateImageKHR"],
  size: ["Size", "Width x height, in texels"],
  pitch: ["Pitch", "Bytes from one row to the next, for each plane. Empty for the platform's own."],
  plane: ["Plane", "Which plane is imported"],
  layers: ["Layers", "More than one makes a texture array"],
  slice: ["Slice", "Which layer is imported"],
  matrix: ["YUV matrix", "How Y, Cb and Cr become RGB"],
  range: ["YUV range", "Video range runs from 16 to 235"],
};

/** The control for one field of the experiment, or nothing where the field does not apply. */
function control(app, name) {
  const option = app.form.options?.[name];
  if (!option) return null;
  const [label, title] = FIELDS[name] ?? [option.label, option.title];
  const set = (value) => app.edit("field", { name, value });
  const choices = option.choices?.map((choice) => [choice, RULE_NAMES[choice] ?? String(choice).replace(option.prefix, "")]);
  let body = input(label, String(option.value), set, { size: 11 });
  if (Array.isArray(option.value)) {
    const flip = (flag) => set(option.choices.filter((choice) => option.value.includes(choice) !== (choice === flag)));
    body = h(".row", { role: "group", "aria-label": label }, choices.map(([flag, text]) => toggle(text, option.value.includes(flag), () => flip(flag))));
  } else if (choices) body = segments(label, choices, option.value, set);
  return h(".field", { title, key: name }, h("span", {}, label), body);
}

function formatTable(app) {
  const mark = (rules, error) => h(error ? "span.bad" : "span.good", { title: `${rules}: ${error ?? "imports"}` }, error ? "✕" : "✓");
  const row = ({ name, cells, spec, angle }) => {
    const props = { type: "button", role: "radio", "aria-checked": false, tabindex: -1, "data-format": name };
    const label = `${name}. Spec: ${spec ?? "imports"}. ANGLE: ${angle ?? "imports"}.`;
    return h("button.format", { ...props, "aria-label": label, onclick: () => app.edit("format", { name }) },
      h("span.name", {}, cells.map((cell) => h("span", {}, cell))),
      mark("Spec", spec),
      h("b.differs", { title: "The spec and ANGLE differ" }, spec !== angle ? "≠" : ""),
      mark("ANGLE", angle));
  };
  return h(".formats", { role: "radiogroup", "aria-label": "Format", onkeydown: arrowKeys },
    h(".legend", {}, h("span", {}, "Format"), h("span", {}, "Spec · ANGLE")),
    app.model.get("_table").map((group) => [h(".group", {}, group.title), group.rows.map(row)]));
}

/** Moves the mark. The table itself is built only when the path or the back end changes. */
function markFormat(picker, name) {
  const [before, row] = [picker.querySelector("[aria-checked=true]"), picker.querySelector(`[data-format="${name}"]`)];
  if (row === before) return;
  for (const [node, on] of [[before, false], [row, true]]) if (node) Object.assign(node, { ariaChecked: on, tabIndex: on ? 0 : -1 });
  requestAnimationFrame(() => {
    const table = row?.parentElement; // scrolls the table, and not the notebook
    if (table && (row.offsetTop < table.scrollTop + 24 || row.offsetTop + row.offsetHeight > table.scrollTop + table.clientHeight)) {
      table.scrollTop = row.offsetTop - table.clientHeight / 2;
    }
  });
}

function deviceTable(app) {
  const { backend, backends, rows } = app.form.device;
  const row = ({ attribute, error, value }) =>
    h(".query", {}, h("code", {}, attribute), h("span", {}, h(error ? "span.bad" : "span.good", {}, error ? `✕ ${error} ` : "✓ "), h("span.muted", {}, value)));
  return h(".formats", { key: "device" },
    h(".legend", {}, labelled("eglQueryDeviceAttribEXT on", select("Display", backends, backend, (chosen) => app.edit("device", { backend: chosen })))),
    rows.map(row));
}

function deviceVerdict({ rows, limit }) {
  const [{ error, reason }] = rows;
  return [
    h(".headline", { role: "status" }, h(error ? "b.badge.refused" : "b.badge", {}, error ? `✕ ${error}` : "✓ CGL context"),
      !error && h("span", {}, limit ?? "A second context, made from it, samples the display's texture.")),
    error && h(".refusal", {}, h("p.reason", {}, reason), h("p", {}, "The value is left as it was. Only ANGLE's OpenGL back end on macOS has a CGL context.")),
  ];
}
