// The files are modules, so a name that is neither defined, imported nor the browser's is an error.
const browser = `Blob ImageData MutationObserver ResizeObserver URL clearInterval clearTimeout document navigator performance
  queueMicrotask requestAnimationFrame setInterval setTimeout window`.split(/\s+/);
const rules = `no-undef no-unused-vars no-redeclare no-import-assign no-const-assign no-dupe-keys no-dupe-class-members
  no-unreachable no-this-before-super constructor-super no-self-assign no-var prefer-const`.split(/\s+/);

export default [
  {
    files: ["playground_widgets/static/*.js"],
    languageOptions: { ecmaVersion: 2022, globals: Object.fromEntries(browser.map((name) => [name, "readonly"])) },
    rules: Object.fromEntries(rules.map((name) => [name, "error"])),
  },
];
