// The forms for people and trains. Each opens with what its button's data says of the person.
import { post } from "../lib/api.js";
import { select, text, tick } from "../lib/fields.js";
import { ask } from "../lib/forms.js";
import { offerForms } from "../lib/page.js";

const ROLES = [["dispatcher", "Dispatcher: issues authority"], ["employee", "Employee: holds it, on a train or the track"], ["supervisor", "Supervisor: reviews, and looks after settings"]];

const details = (person) => [
  text("name", "Name", { value: person.name, size: "half" }),
  text("initials", "Initials", { value: person.initials, size: "half" }),
  select("role", "Role", ROLES, { value: person.role, size: "half" }),
  text("craft", "Craft", { value: person.craft, optional: true, size: "half", placeholder: "track, signal, conductor" }),
];

const qualification = (person) => [
  tick("qualified", "Qualified as employee in charge, so may hold track", { optional: true, value: person.qualified === "yes" }),
  text("qualified_until", "Last day of that qualification", { type: "date", value: person.until, optional: true, size: "half", hint: "Leave it empty for no end." }),
];

const signalQualification = (person) => [
  tick("signal_qualified", "Has the qualification for signal work, so may make signal tests and repairs", { optional: true, value: person.signal === "yes" }),
  text("signal_qualified_until", "Last day for signal work", { type: "date", value: person.signalUntil, optional: true, size: "half", hint: "Leave it empty for no end." }),
];

/** Only what was changed is sent, so that a page left open cannot undo what someone else did meanwhile. */
function change(person, title, fields) {
  const before = new Map(fields.map((field) => [field.name, field.read()]));
  const changed = (values) => Object.entries(values).filter(([name, value]) => value !== before.get(name)).map(([name, value]) => [name, value ?? ""]);
  return ask({ title, fields, submit: (values) => post(`people/${encodeURIComponent(person.username)}/change/`, Object.fromEntries(changed(values))) });
}

offerForms({
  addPerson: (person) => ask({
    title: "Add a person",
    fields: [text("username", "Username", { value: person.username, hint: "It cannot be changed later." }), details(person), qualification(person), signalQualification(person)],
    submit: (values) => post("people/", values),
  }),
  changePerson: (person) => change(person, `Change ${person.name}`, [
    ...details(person),
    ...qualification(person),
    ...signalQualification(person),
    tick("active", "Active. Unticking this ends their sign-ins, tokens, devices, channels and place on a crew for good. Their records stay.", { optional: true, value: person.active === "yes" }),
  ]),
  qualify: (person) => change(person, `Qualification of ${person.name}`, qualification(person)),
  qualifyForSignals: (person) => change(person, `Signal qualification of ${person.name}`, signalQualification(person)),
  addTrain: () => ask({
    title: "Add a train",
    fields: [text("name", "Initials and engine number", { placeholder: "ARR 4001" })],
    submit: (values) => post("trains/register/", values),
  }),
});
