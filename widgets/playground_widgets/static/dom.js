// Building and updating the page. Text is only ever set as text, never parsed as HTML.

const PROPERTIES = new Set(["value", "checked", "selected"]);

/** h("button.primary", {onclick}, "Run"). Children that are false or null are left out. */
export function h(spec, props = {}, ...children) {
  const [tag, ...classes] = spec.split(".");
  const node = document.createElement(tag || "div");
  if (classes.length) node.className = classes.map((name) => `pg-${name}`).join(" ");
  node.append(...children.flat(3).filter((child) => child || child === 0));
  node.props = props;
  for (const [name, value] of Object.entries(props)) {
    if (name.startsWith("on") || PROPERTIES.has(name)) node[name] = value;
    else if (name.startsWith("aria-") && value != null) node.setAttribute(name, value);
    else if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value);
  }
  return node;
}

/** Makes the children of `parent` match `wanted` in place, so that focus, scrolling and half-typed text survive. */
export function patch(parent, wanted) {
  wanted = wanted.flat(3).filter(Boolean);
  const identity = (node) => `${node.nodeName} ${node.props?.key ?? ""} ${node.nodeType === 1 ? node.classList[0] : ""}`;
  wanted.forEach((fresh, i) => {
    const rest = [...parent.childNodes].slice(i, i + 4);
    const old = rest.find((node) => identity(node) === identity(fresh));
    if (!old) return parent.insertBefore(fresh, rest[0] ?? null);
    rest.slice(0, rest.indexOf(old)).forEach((node) => node.remove());
    if (old.nodeType === 1) update(old, fresh);
    else if (old.data !== fresh.data) old.data = fresh.data;
  });
  while (parent.childNodes.length > wanted.length) parent.lastChild.remove();
}

function update(old, fresh) {
  for (const { name } of [...old.attributes]) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  patch(old, [...fresh.childNodes]);
  const typing = old === document.activeElement && old.matches("input[type=text], textarea");
  for (const [name, value] of Object.entries(fresh.props)) {
    if (name === "value" && typing && value === old.props.value) continue;
    if (name.startsWith("on") || PROPERTIES.has(name)) old[name] = value;
  }
  old.props = fresh.props;
}

// Every control takes a `title`: its tooltip, which says what it stands for.
export const button = (label, title, onclick, props = {}) => h("button.button", { type: "button", title, onclick, ...props }, label);
export const primary = (label, title, onclick) => h("button.button.primary", { type: "button", title, onclick }, label);
export const toggle = (label, title, on, onclick, props = {}) => button(label, title, onclick, { "aria-pressed": Boolean(on), ...props });
export const labelled = (label, control) => h("label.field", {}, h("span", {}, label), control);

/** `choices` are values, or [value, label] pairs. */
const pairs = (choices) => choices.map((choice) => (Array.isArray(choice) ? choice : [choice, String(choice)]));

export function segments(label, title, choices, value, choose) {
  const buttons = pairs(choices).map(([choice, text]) => toggle(text, title, choice === value, () => choose(choice)));
  return h(".segments", { role: "group", "aria-label": label }, buttons);
}

export function select(label, title, choices, value, choose) {
  const options = pairs(choices).map(([choice, text]) => h("option", { value: choice }, text));
  return h("select", { "aria-label": label, title, value, onchange: (event) => choose(event.target.value) }, options);
}

export function input(label, title, value, commit, props = {}) {
  const onchange = (event) => commit(event.target.value);
  return h("input", { type: "text", "aria-label": label, title, spellcheck: "false", value: value ?? "", onchange, ...props });
}

export const onEnter = (action) => ({ onkeydown: (event) => event.key === "Enter" && action() });

/** Arrow keys move through a group's buttons and press them, so that the group is one stop for Tab. */
export function arrowKeys(event) {
  const step = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1 }[event.key];
  if (!step) return;
  event.preventDefault();
  const buttons = [...event.currentTarget.querySelectorAll("button")];
  const next = buttons[buttons.indexOf(event.target) + step];
  next?.focus();
  next?.click();
}

/** Calls `work` once, soon, however often it is asked. */
export function merged(work, schedule = queueMicrotask) {
  let due = false;
  return () => {
    if (!due) schedule(() => ((due = false), work()));
    due = true;
  };
}
