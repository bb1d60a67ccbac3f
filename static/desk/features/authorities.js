import { check, get, localTime, post, Problem } from "../../lib/api.js";
import { group, select, text } from "../../lib/fields.js";
import { ask } from "../../lib/forms.js";
import { capital } from "../../lib/words.js";
import { setLine } from "../compose.js";
import { issueInOrder } from "../issuing.js";
import { person, placeNames, train } from "../pickers.js";
import { readOut } from "../readout.js";
import { clock, store } from "../store.js";
import { overrun } from "./emergencies.js";
import { release, releasePart } from "./releases.js";
import { clearActions, inside, shareAction } from "./sharing.js";

const STATES = { issued: "Being read", repeated: "Repeated", ok_given: "OK given", in_effect: "In effect" };
const noted = (authority, kind, other) => authority.notes.some((note) => note.kind === kind && note.other === other);
const at = (authority, action) => `authorities/${authority.id}/${action}/`;

function row(authority) {
  const tone = authority.overdue ? "alarm" : authority.state === "in_effect" ? "effect" : "pending";
  const laps = store.board.records.lapping.includes(`authority:${authority.id}`);
  const terms = [
    authority.at_last_point?.replace("_", " "),
    authority.until && `until ${clock(authority.until, authority.time_zone)}`,
    ...authority.joint_with.map((joint) => `joint with ${joint.holder_name}`),
    ...authority.behind.map((name) => `behind ${name}${authority.is_train || noted(authority, "passage", name) ? "" : " (not yet passed)"}`),
  ];
  return {
    key: `authority:${authority.id}`,
    number: authority.number,
    tone: laps ? "alarm" : tone,
    name: authority.holder_name,
    title: authority.title,
    what: [capital(authority.summary), ...terms].filter(Boolean).join(" · "),
    badges: [
      laps && ["alarm", "Laps"],
      authority.paper_number && ["info", "Late entry"],
      authority.waits_on && ["caution", `Waits on ${authority.waits_on}`],
      inside(authority).length > 0 && ["info", `Shared by ${inside(authority).length}`],
      [tone, authority.overdue ? "Overdue" : STATES[authority.state]],
    ],
    details: [
      ...authority.lines.filter((line) => line.box > 5).map((line) => `${line.box}. ${line.text}`),
      ...authority.shares.map((share) => `Shared by ${share.employee_name} from ${clock(share.joined_at)}${share.cleared_at ? `, clear at ${clock(share.cleared_at)}` : ""}.`),
      ...authority.notes.map((note) => note.text),
      authority.ok?.text,
    ].filter(Boolean),
  };
}

const passage = (authority, name) => ask({
  title: `${name} has passed ${authority.holder_name}`,
  fields: [text("engine_number", "Engine number, as seen", { size: "half" })],
  submit: (values) => post(at(authority, "passage"), { ...values, train: name }),
});

const briefing = (authority) => ask({
  title: `Joint job briefing of ${authority.holder_name}`,
  fields: [
    select("holder", "Held with", authority.joint_with.map((joint) => [joint.holder, joint.holder_name]), { value: authority.joint_with[0].holder }),
    group("working_limits", ["from", "to"].map((end) => text(end, `Working limits ${end}`, { optional: true, size: "half", suggest: placeNames(authority.limits[0].subdivision) }))),
  ],
  submit: (values) => post(at(authority, "briefing"), values),
});

async function relieve(authority) {
  const [title, reader, who] = authority.is_train
    ? [`New engine number for ${authority.holder_name}`, "the train under its new number, and its crew goes with it", train("train", "Now known as", { size: "half", hint: "Add the train first if it is not listed." })]
    : [`Relieve ${authority.holder_name}`, "the next employee in charge", person("employee", "Relieved by", { size: "half" })];
  const asked = await ask({
    title,
    intro: `The same authority is read to ${reader}. The track stays held throughout.`,
    fields: [who, text("until", "New time limit", { optional: true, placeholder: "Unchanged", size: "half" })],
    confirm: "Continue",
    async submit({ until, ...incoming }) {
      const body = { ...incoming, until: await localTime(authority.limits[0].subdivision, until) };
      const checked = await check(at(authority, "relief/check"), body);
      if (!checked.lawful && !checked.ways_out.length) throw new Problem(checked.refusal);
      return { body, steps: checked.ways_out[0]?.steps };
    },
  });
  if (!asked) return;
  const finish = async (_, step) => readOut((await post(at(authority, "relief"), asked.body)).id, step);
  await (asked.steps ? issueInOrder(asked.steps, "Joint partners are reissued first", null, finish) : finish());
}

async function replace(authority) {
  const { line } = await get(`desk/replacement/${authority.id}/`, { subdivision: store.subdivision.name });
  setLine(`${line} `);
}

function actions(id) {
  const authority = store.record("authorities", id);
  if (!authority) return [];
  const action = (label, run) => ({ label, run: () => run(authority) });
  const form = { label: "Form", href: `/authorities/${id}/` };
  const resume = action("Read out", () => readOut(id));
  if (!authority.ok) {
    const cancel = () => ask({ title: `Cancel ${authority.title.toLowerCase()}?`, confirm: "Cancel it", dismiss: "Keep it", submit: () => post(at(authority, "cancel")) });
    return [resume, action("Cancel", cancel), form];
  }
  const worker = !authority.is_train;
  const path = (name) => at(authority, name);
  return [
    authority.state === "ok_given" && resume,
    action("Release", release),
    action("Replace", replace),
    action(authority.limits[0].direction ? "Roll up" : "Release part", releasePart),
    ...clearActions(authority, path),
    ...authority.behind.filter((name) => worker && !noted(authority, "passage", name)).map((name) => action(`${name} passed`, () => passage(authority, name))),
    authority.waits_on && action(`${authority.waits_on} arrived`, () => ask({ title: `${authority.waits_on} has arrived, complete?`, submit: () => post(at(authority, "arrival")) })),
    authority.joint_with.length > 0 && action("Job briefing", briefing),
    worker && !authority.joint_with.length && shareAction(authority.title.toLowerCase(), path),
    action(worker ? "Relieve" : "New engine number", relieve),
    action("Overrun", overrun),
    form,
  ];
}

const waitedFor = ({ behind, waits_on: train }) => [...behind.map((name) => `${name} passed`), `${train} arrived`];

const crew = () => [person("conductor", "Conductor", { optional: true, blank: "Not named", size: "half" }), person("engineer", "Engineer", { optional: true, blank: "Not named", size: "half" })];

export default {
  tabs: [{ name: "Authorities", rows: () => store.board.records.authorities.map(row), empty: "Nobody holds any track." }],
  actions: { authority: actions },
  inQueue: { authority: (id, { key }) => key.startsWith("waiting:") && { first: waitedFor(store.record("authorities", id)) } || key.startsWith("suspended:") && { first: ["Release", "Relieve", "Form"] } },
  group: "Trains",
  commands: [
    {
      label: "Add a train",
      key: "t",
      run: () => ask({ title: "Add a train", fields: [text("name", "Initials and engine number", { placeholder: "ARR 4001" }), crew()], submit: (values) => post("trains/", values) }),
    },
    {
      label: "Relieve a train's crew",
      run: () => ask({
        title: "Relieve a train's crew",
        fields: [train("train", "Train"), crew(), text("numbers", "Authorities that the new crew has in hand", { optional: true, hint: "Their numbers, as read back." })],
        submit: (values) => post("crew-reliefs/", { ...values, numbers: values.numbers?.match(/\d+/g) ?? [] }),
      }),
    },
  ],
};
