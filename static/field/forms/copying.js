// Taking an authority, and what is recorded against it while it is held.
import { callout, h } from "../../lib/dom.js";
import { note, select, text, tick } from "../../lib/fields.js";
import { ask } from "../../lib/forms.js";
import { givingUp } from "../giving-up.js";
import { send } from "../net.js";
import { personField } from "../parts.js";
import { report, sendAfterReports } from "../queue.js";
import { now, state } from "../state.js";
import { at, point } from "./common.js";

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
  confirm: "I am alone",
  submit: () => report(`Alone on ${authority.title.toLowerCase()}`, at(authority, "initial"), { alone: true, at: now().toISOString() }),
});

export const passage = (authority, train) => ask({
  title: `${train} has passed`,
  intro: "Record it once the whole train is past the place where you will foul the track.",
  fields: [text("engine_number", "Engine number, as you saw it")],
  confirm: "Record",
  submit: (values) => report(`Passage of ${train}`, at(authority, "passage"), { ...values, train, passed_at: now().toISOString() }),
});

export const briefing = (authority) => ask({
  title: "Job briefing with a joint holder",
  fields: [select("holder", "Held with", authority.joint_with.map((each) => [each.holder, each.holder_name]), { value: authority.joint_with[0].holder })],
  confirm: "Record",
  submit: (values) => report("Joint job briefing", at(authority, "briefing"), values),
});

export const overrun = (authority) => ask({
  title: "Report an overrun of your limits",
  intro: "This is an emergency. Call it on the radio first (Rule 2.10).",
  fields: [point("location", "You have reached", authority.limits[0].subdivision)],
  confirm: "Raise the alarm",
  submit: (values) => send(at(authority, "overrun"), values),
});

/** `path` is the address of an authority or of a Form B's line. */
export const share = (title, path) => ask({
  title: `Share ${title}`,
  fields: [personField("employee", "Employee in charge of the other group"), tick("", "Job briefing held, and the limits repeated back")],
  confirm: "Share",
  submit: (values) => send(`${path}shares/`, values),
});

/** One question, and then a send. `givesUp` is the subject whose protection it ends for this user. */
export const confirmed = ({ path, body, givesUp, ...form }) =>
  ask({ ...form, submit: () => givingUp(givesUp, () => (givesUp ? sendAfterReports : send)(path, body)) });

export const clear = (sharer, path, givesUp) => confirmed({
  title: `${sharer.employee_name} is clear of the limits?`,
  intro: "Every worker and machine of that group must be off the track.",
  confirm: "Record clear",
  path: `${path}shares/${sharer.id}/clear/`,
  givesUp,
});
