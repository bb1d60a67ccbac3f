// What is said and recorded at each step of a read-out. The server's state says which stage it is at.
import { post } from "../lib/api.js";
import { button, h, toast } from "../lib/dom.js";
import { readAll, text } from "../lib/fields.js";
import { explain } from "../lib/forms.js";
import { releaseCode, withVoided } from "./statements.js";
import { store } from "./store.js";

const say = (speech) => h("p", { class: `say ${speech.length > 190 ? "long" : ""}` }, speech);
const written = (line) => h("p", { class: "quiet" }, line.box ? `Line ${line.box}. ${line.text}` : line.text);

function receiver(authority, { act }) {
  const what = authority.kind === "track_warrant" ? "a track warrant" : authority.title.split(/ \d/)[0].toLowerCase();
  const fields = [
    text("name", "Occupation and name", { value: authority.is_train ? "" : authority.holder_name, size: "half" }),
    text("location", "Location", { size: "half" }),
  ];
  return {
    stage: "receiver",
    content: [say(`${authority.holder_name}, I have ${what} for you. Are you ready to copy?`),
      h("p", { class: "quiet" }, "Nobody copies while operating a moving track car (Rule 2.14)."),
      h("div", { class: "fields" }, fields.map((field) => field.node))],
    next: ["Ready to copy", () => act("receiver", { ...readAll(fields), ready: true })],
  };
}

function bulletinsOf(authority, line) {
  return line.key === "bulletins" && h("details", null,
    h("summary", null, "The holder confirms having each of these. Open to read out any that it lacks."),
    authority.bulletin_lines.map((each) => h("p", null, h("strong", null, `Bulletin ${each.bulletin}, line ${each.line}. `), each.speech)));
}

function reading(authority, { index, again, go }) {
  const line = authority.lines[index];
  const last = index === authority.lines.length - 1;
  return {
    stage: "read",
    content: [say(line.speech), written(line), bulletinsOf(authority, line)],
    next: again ? ["Take its repeat", () => go({ repeating: true, again: false })]
      : [last ? "Take the repeat" : "Next line", () => go(last ? { index: 0, repeating: true } : { index: index + 1 })],
    others: [index > 0 && !again && button("Back", () => go({ index: index - 1 }), "")],
  };
}

function repeating(authority, { index, heard, act, go }) {
  const line = authority.lines[index];
  const keys = authority.lines.map((each) => each.key);
  const isLimit = line.key.startsWith("limit_");
  const ends = isLimit ? [text("from", "From, as heard", { size: "half" }), text("to", "To, as heard", { size: "half" })] : [];

  async function correct() {
    if (isLimit) heard[Number(line.key.slice(6)) - 1] = readAll(ends);
    if (index < keys.length - 1) return go({ index: index + 1 });
    try {
      await act("repeat", { lines: keys, limits: heard });
    } catch (problem) {
      if (problem.status === 400 || problem.code === "wrong_repeat") go({ index: keys.indexOf("limit_1") });
      throw problem;
    }
  }

  async function wrong() {
    // Sent without this line, it is refused, which is how a wrong repeat gets into the journal.
    await post(`authorities/${authority.id}/repeat/`, { lines: keys.filter((key) => key !== line.key), limits: [] }).catch((problem) => {
      if (problem.code !== "wrong_repeat") toast(`The wrong repeat may not be in the journal. ${explain(problem).textContent}`, "alarm");
    });
    go({ repeating: false, again: true });
  }

  return {
    stage: "repeat",
    content: [h("p", { class: "quiet" }, isLimit ? "Enter the limits as you hear them." : "Listen for:"), say(line.text),
      bulletinsOf(authority, line), isLimit && h("div", { class: "fields" }, ends.map((field) => field.node))],
    next: ["Repeated correctly", correct],
    others: [button("Wrong: read it again", wrong, "")],
  };
}

/**
 * The step that the authority is at: {stage, content, next: [label, action], others}. `session` has how far the reading has got,
 * `go(changes)` to move it, `act(action, body)` to record something, and `putAside()`.
 */
export function stepOf(authority, session) {
  const { act } = session;
  const unheard = authority.electronic && !authority.repeated_at;
  if (unheard && !authority.receiver && !session.byRadio) return sent(authority, session);
  if (authority.state === "issued" || unheard) return (!authority.receiver ? receiver : session.repeating ? repeating : reading)(authority, session);
  const outgoing = authority.is_relief && !authority.handed_over_at && store.record("authorities", authority.voids);
  if (authority.state === "repeated" && outgoing) {
    const code = codeOf(outgoing);
    const confirms = authority.is_train ? `your train is now ${authority.holder_name}` : `you have briefed ${authority.holder_name} and are relieved`;
    return {
      stage: "ok",
      content: [say(`${outgoing.holder_name}, confirm that ${confirms}.`), code.map((field) => field.node),
        h("p", { class: "quiet" }, "If they cannot answer, a supervisor hands it over, on the Authorities page under Records.")],
      next: [`${outgoing.holder_name} acknowledges`, () => act("hand-over", readAll(code))],
    };
  }
  if (authority.state === "repeated") {
    const content = [say("The repeat is correct."), h("p", { class: "quiet" }, "After the OK it cannot be cancelled, only released or replaced.")];
    return { stage: "ok", content, next: ["Give the OK", () => act("ok")] };
  }
  return acknowledging(authority, session);
}

const codeOf = (authority) => [releaseCode(...withVoided(authority))].filter(Boolean);

function sent(authority, { go, putAside }) {
  return {
    stage: "acknowledge",
    content: [say(`Sent to the device of ${authority.holder_name}.`), h("p", { class: "quiet" }, "It holds its track now, and is in effect once each line has been acknowledged there.")],
    next: ["Leave it waiting", putAside],
    others: [button("It did not arrive: use the radio", () => go({ byRadio: true }), "")],
  };
}

function acknowledging(authority, { act }) {
  const code = codeOf(authority.gives_up_track && store.record("authorities", authority.voids));
  return {
    stage: "acknowledge",
    content: [say(authority.ok.speech), h("p", { class: "quiet" }, `${authority.ok.text} It is in effect once that is repeated back.`), code.map((field) => field.node)],
    next: ["Acknowledged", () => act("acknowledge", readAll(code))],
  };
}
