// What the rules said, and how real the result is.

const RULE_NAMES = { spec: "Spec", angle: "ANGLE" };
const outcome = (error) => h(error ? "span.bad" : "span.good", {}, error ? `✕ ${error}` : "✓ imports");

function headline(verdict) {
  const both = Object.entries(verdict.verdicts).map(([rules, { error }]) => h("span.chip", {}, `${RULE_NAMES[rules]} `, outcome(error)));
  const disagree = verdict.verdicts.spec.error !== verdict.verdicts.angle.error;
  return h(".headline", { role: "status" },
    h(verdict.error ? "b.badge.refused" : "b.badge", {}, verdict.error ? `✕ ${verdict.error}` : "✓ Imported"),
    h(".spacer"),
    disagree && h("b.differs", {}, "≠ They differ"),
    both);
}

/** It stands in the picture's place. Without `applyFix` the fix is only described. */
function refusal(verdict, applyFix) {
  const said = ([rules, { error, reason, origin }]) => [
    h(".who", {}, `${RULE_NAMES[rules]} `, outcome(error)),
    h(".why", {}, reason !== verdict.reason && reason, origin && h(".muted", {}, origin)),
  ];
  return h(".refusal", {},
    h("p.reason", {}, verdict.reason),
    verdict.message && h("p", {}, h("b", {}, "ANGLE's own message: "), verdict.message),
    verdict.fix && h(".fix", {}, applyFix && h("button.button.primary", { type: "button", onclick: applyFix }, "Apply the fix"), h("ul", {}, verdict.fix.map((step) => h("li", {}, step)))),
    h("", {}, Object.entries(verdict.verdicts).map(said)));
}

function remarks(verdict) {
  const notes = [verdict.limit && `A limit of this machine: ${verdict.limit}`, ...verdict.notes].filter(Boolean);
  const other = Object.entries(verdict.verdicts).find(([, { error }]) => error && !verdict.error);
  const shown = notes.flatMap((note) => (!note.startsWith("The spec and ANGLE") ? note : other ? `${RULE_NAMES[other[0]]} would refuse it: ${other[1].reason}` : []));
  return shown.length > 0 && h("ul.notes", {}, shown.map((note) => h("li", {}, note)));
}

function fidelity(verdict) {
  const why = Object.entries(verdict.passed_over).map(([driver, reason]) => `Not ${driver}: ${reason}`).join("\n");
  return h(".fidelity", { title: why },
    h("b.chip", {}, verdict.fidelity),
    h("span", {}, ` ${verdict.fidelity_means} `),
    h("span.muted", {}, `Driver ${verdict.driver}: ${verdict.renderer}`));
}
