// Taking an authority: reading it, and a second person's initials.
import { callout, h } from "../../lib/dom.js";
import { note, text, tick } from "../../lib/fields.js";
import { ask } from "../../lib/forms.js";
import { givingUp } from "../giving-up.js";
import { at } from "../held.js";
import { send } from "../net.js";
import { report } from "../queue.js";
import { now, state } from "../state.js";

export const bulletinsOn = (authority) => authority.bulletin_lines.map((each) => h("p", null, h("strong", null, `Bulletin ${each.bulletin}, line ${each.line}. `), each.text));
export const wasChanged = (authority) => state.copy.requests.some((each) => each.authority === authority.id && each.changed);

export function acknowledge(authority) {
  const ticks = authority.lines.map((line) => tick(line.key, line.box ? `${line.box}. ${line.text}` : line.text));
  return ask({
    title: `Read ${authority.title.toLowerCase()}`,
    intro: "Stop first: nobody copies while operating a moving track car. Tick each line as you read it.",
    fields: [
      wasChanged(authority) && note(callout("caution", "Changed.", "This is not what you asked for.")),
      ...ticks.map((field) => [field, field.name === "bulletins" && note(h("div", { class: "callout caution stack" }, bulletinsOn(authority)))]),
      note(h("p", { class: "lead" }, authority.ok.text)),
    ],
    confirm: "Acknowledge",
    submit: (read) => givingUp(authority.gives_up_track && `authority:${authority.voids}`,
      () => send(at(authority, "acknowledge"), { lines: Object.keys(read).filter((key) => read[key]) })),
  });
}

export function initial(authority) {
  const people = state.places.people.filter((each) => each.username !== authority.holder).map((each) => each.name);
  return ask({
    title: `Initial ${authority.title.toLowerCase()}`,
    intro: "Hand the phone to a second member of the crew (Rule 6.3).",
    fields: [
      note(h("div", { class: "callout info stack" }, authority.lines.map((line) => h("p", null, line.text)), bulletinsOn(authority))),
      text("name", "Your name", { suggest: people }),
      text("initials", "Your initials"),
      tick("", "I have read and understand it"),
    ],
    confirm: "Initial",
    submit({ name, initials }) {
      const known = state.places.people.find((each) => each.name.toLowerCase() === name.toLowerCase());
      const reader = known ? { employee: known.username } : { name };
      return report(`Initials on ${authority.title.toLowerCase()}`, at(authority, "initial"), { ...reader, initials, at: now().toISOString() });
    },
  });
}

export const workAlone = (authority) => ask({
  title: "Is there nobody else in your group?",
  intro: "If there is, a second member must read and initial it instead (Rule 6.3).",
  confirm: "I am alone",
  submit: () => report(`Alone on ${authority.title.toLowerCase()}`, at(authority, "initial"), { alone: true, at: now().toISOString() }),
});
