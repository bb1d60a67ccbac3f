// What is recorded against an authority or a Form B while it is held.
import { select, text, tick } from "../../lib/fields.js";
import { ask } from "../../lib/forms.js";
import { givingUp } from "../giving-up.js";
import { at } from "../held.js";
import { send } from "../net.js";
import { report, sendAfterReports } from "../queue.js";
import { now } from "../state.js";
import { someoneElse } from "./places.js";

export const passage = (authority, train) => ask({
  title: `${train} has passed`,
  intro: "Record it once the whole train is past the place where you will foul the track.",
  fields: [text("engine_number", "Engine number, as you saw it")],
  confirm: "Record",
  submit: (values) => report(`Passage of ${train}`, at(authority, "passage"), { ...values, train, passed_at: now().toISOString() }),
});

export const jointBriefing = (authority) => ask({
  title: "Job briefing with a joint holder",
  fields: [select("holder", "Held with", authority.joint_with.map((each) => [each.holder, each.holder_name]), { value: authority.joint_with[0].holder })],
  confirm: "Record",
  submit: (values) => report("Joint job briefing", at(authority, "briefing"), values),
});

export { overrun } from "./emergencies.js";

/** `path` is the address of an authority or of a Form B's line. */
export const share = (title, path) => ask({
  title: `Share ${title}`,
  fields: [someoneElse("employee", "Employee in charge of the other group"), tick("", "Job briefing held, and the limits repeated back")],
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
