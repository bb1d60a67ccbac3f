// The panels under the playback diagram: who held what, what they had been told, and the last events.
import { drawParts, needLine } from "../lib/checklist.js";
import { h } from "../lib/dom.js";
import { local } from "./clock.js";

const STATES = { issued: "Issued, not yet repeated", repeated: "Repeated, no OK yet", ok_given: "OK not yet acknowledged", in_effect: "In effect", compared: "Compared", not_compared: "Not compared" };

const badges = (use) => [
  use.state && h("span", { class: `badge ${["in_effect", "compared"].includes(use.state) ? "effect" : "pending"}` }, STATES[use.state] ?? use.state),
  use.overdue && h("span", { class: "badge alarm" }, "Overdue"),
];

function said(entry, view) {
  const [then, shown] = [entry.at, view.at].map((moment) => local(moment, view.time_zone));
  return [
    h("span", { class: "quiet" }, then.exact, then.day !== shown.day && [h("br"), then.day.slice(5)]),
    h("span", null, entry.summary, " ", h("span", { class: "quiet" }, `By ${entry.actor_name || "Clearpoint"}.`)),
  ];
}

/** A holder and its sharers each have their own list. */
function needed(needs) {
  const parts = [...new Set(needs.map((need) => need.holder_name))].map((name) => ({
    heading: name,
    lines: needs.filter((need) => need.holder_name === name).map((need) =>
      ({ ...needLine(need), ...(!need.acknowledged_at && { note: "Nobody had acknowledged this." }) })),
  }));
  return needs.length > 0 && h("div", { class: "needed" }, h("h4", null, "What they needed to know at this moment"), drawParts(parts));
}

function account({ use, lines, entries, need_to_know: needs }, view) {
  const untold = needs.filter((need) => !need.acknowledged_at).length;
  return h("article", { class: `account ${use.mark.tone}` },
    h("header", { class: "actions" }, h("h3", null, use.holder_name ?? use.title), use.holder_name && h("span", null, use.title), badges(use),
      untold > 0 && h("span", { class: "badge alarm" }, `${untold} not acknowledged`),
      h("span", { class: "spacer" }), h("a", { href: `/review/timeline/${use.subject}/` }, "Whole timeline")),
    needed(needs),
    h("div", null, h("h4", null, lines.length ? "What it said" : "What it was"), h("ol", null, (lines.length ? lines : [use.text]).map((text) => h("li", null, text))),
      lines.length > 0 && h("p", { class: "quiet" }, `Held at this moment: ${use.text}.`)),
    h("div", null, h("h4", null, "What passed, and by whom"), h("ol", null, entries.map((entry) => h("li", { class: "said" }, said(entry, view))))));
}

export const onPaper = (view) => view.on_paper.map(({ subject, text }) =>
  h("p", { class: "callout caution" }, text, " ", h("a", { href: `/review/timeline/${subject}/` }, "Whole timeline")));

export function accounts(view) {
  const held = view.accounts.some(({ use }) => use.mark.lane === "hold");
  return [
    view.point && !held && !view.on_paper.length && h("p", { class: "empty" }, `No authority held ${view.point.name} at this moment.`),
    view.accounts.map((each) => account(each, view)),
  ];
}

export function inForce(view, onChoose) {
  if (!view.in_force.length) return !view.on_paper.length && h("p", { class: "empty" }, `Nothing held or restricted ${view.subdivision} at this moment.`);
  return h("ul", { class: "list" }, view.in_force.map((use) => h("li", { class: use.mark.tone },
    h("button", { type: "button", class: "head", onclick: () => onChoose(use.mark) },
      h("span", null, h("strong", null, use.holder_name ?? use.title), " ", use.holder_name && h("span", { class: "quiet" }, use.title)),
      h("span", { class: "actions" }, badges(use)), h("span", { class: "what" }, use.text)))));
}

export function events(view, onChoose) {
  if (!view.recent.length) return h("li", { class: "empty" }, "Nothing had happened here yet.");
  return view.recent.map((entry) => h("li", null,
    h("button", { type: "button", class: "head said", "aria-current": entry.sequence === view.sequence && "true", onclick: () => onChoose(entry.sequence) }, said(entry, view))));
}
