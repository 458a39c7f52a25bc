// What the rules said, and how real the result is.

import { h, primary, button } from "./dom.js";
import { factsPart } from "./link.js";

export const RULE_NAMES = { spec: "Spec", angle: "ANGLE" };
const outcome = (error) => h(error ? "span.bad" : "span.good", {}, error ? `✕ ${error}` : "✓ imports");

export function headline(facts) {
  const both = Object.entries(facts.verdicts).map(([rules, { error, reason }]) =>
    h("span.chip", { title: `${error ?? "No error"}. ${reason}` }, `${RULE_NAMES[rules]} `, h(error ? "b.bad" : "b.good", {}, error ? "✕" : "✓")));
  const disagree = facts.verdicts.spec.error !== facts.verdicts.angle.error;
  return h(".headline", { role: "status" },
    h(facts.error ? "b.badge.refused" : "b.badge", {}, facts.error ? `✕ ${facts.error}` : "✓ Imported"),
    h("span.title.muted", { title: facts.title }, facts.title),
    disagree && h("b.differs", { title: "The spec and ANGLE differ" }, "≠"),
    both);
}

/** Each rule set's reason and fix, the deciding one first. Without `applyFix` the fixes are only described. */
export function reasons(facts, applyFix) {
  const fix = (rules, steps) => {
    const [make, label] = rules === facts.rules ? [primary, "Apply the fix"] : [button, `Apply ${rules === "spec" ? "the spec" : "ANGLE"}'s fix`];
    const title = `Make these changes, and import again under the ${RULE_NAMES[rules]} rules`;
    return steps && h(".fix", {}, applyFix ? make(label, title, () => applyFix(rules)) : h("b", {}, "Fix"), h("ul", {}, steps.map((step) => h("li", {}, step))));
  };
  const said = ([rules, { error, reason, origin, fix: steps }]) => [
    h(".who", {}, `${RULE_NAMES[rules]} `, outcome(error)),
    h(".why", {}, reason !== facts.reason && reason, origin && h(".muted", {}, origin)),
    reason !== facts.reason && fix(rules, steps),
  ];
  const deciderFirst = Object.entries(facts.verdicts).sort(([rules]) => (rules === facts.rules ? -1 : 1));
  return h(".refusal", {},
    h("p.reason", {}, facts.reason),
    facts.message && h("p", {}, h("b", {}, "ANGLE's own message: "), facts.message),
    fix(facts.rules, facts.fix),
    h("", {}, deciderFirst.map(said)));
}

/** With `reasonsShown`, the other rule set's refusal is on the page already. */
export function remarks(facts, reasonsShown) {
  const notes = [facts.limit && `A limit of this machine: ${facts.limit}`, ...facts.notes].filter(Boolean);
  const other = !reasonsShown && Object.entries(facts.verdicts).find(([, { error }]) => error);
  const shown = notes.flatMap((note) => (!note.startsWith("The spec and ANGLE") ? note : other ? `${RULE_NAMES[other[0]]} would refuse it with ${other[1].error}: ${other[1].reason}` : []));
  return shown.length > 0 && h("ul.notes", {}, shown.map((note) => h("li", {}, note)));
}

export function fidelity(facts) {
  const why = Object.entries(facts.passed_over).map(([driver, reason]) => `Not ${driver}: ${reason}`);
  return h(".fidelity", { title: [facts.fidelity_means, `Driver ${facts.driver}: ${facts.renderer}`, ...why].join("\n") },
    h("b.chip", {}, facts.fidelity),
    h("span.muted", {}, ` ${facts.fidelity_means}`));
}

export const VerdictPart = factsPart("verdict", (facts) => [headline(facts), reasons(facts), remarks(facts, true), fidelity(facts)]);
