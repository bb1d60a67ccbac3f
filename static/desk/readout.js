// Reading an authority out, line by line, and again for the repeat. The server's state says which stage it is at.
import { post } from "../lib/api.js";
import { button, byId, callout, h, put, toast } from "../lib/dom.js";
import { readAll, text } from "../lib/fields.js";
import { attempt, explain } from "../lib/forms.js";
import { choose } from "./line.js";
import { releaseCode } from "./release-code.js";
import { onChange, refresh, store } from "./store.js";

const STAGES = { receiver: "Receiver", read: "Read", repeat: "Repeat", ok: "OK", acknowledge: "Acknowledge" };
const panel = byId("readout");
let current = null;

/** Resolves to true when the authority is in effect, and to false if the read-out is put aside or it is cancelled. */
export async function readOut(id, step = "") {
  await refresh();
  close(false);
  return new Promise((resolve) => {
    current = { id, step, resolve, index: 0, repeating: false, heard: [], drawn: "" };
    choose(`authority:${id}`);
    draw();
  });
}

function close(inEffect) {
  if (!current) return;
  const hadFocus = panel.contains(document.activeElement);
  current.resolve(inEffect);
  current = null;
  panel.hidden = true;
  byId("compose").inert = byId("live").inert = false;
  if (hadFocus) byId("typed").focus();
}

const act = (action, body) => post(`authorities/${current.id}/${action}/`, body).then(refresh);
const say = (speech) => h("p", { class: `say ${speech.length > 190 ? "long" : ""}` }, speech);
const written = (line) => h("p", { class: "quiet" }, line.box ? `Line ${line.box}. ${line.text}` : line.text);
const outLoud = (line) => say(line.speech);

function go(changes) {
  Object.assign(current, changes);
  draw();
}

function receiver(authority) {
  const fields = [
    text("name", "Occupation and name", { value: authority.is_train ? "" : authority.holder_name, size: "half" }),
    text("location", "Location", { size: "half" }),
  ];
  return {
    stage: "receiver",
    content: [say(`${authority.holder_name}, I have ${authority.title.split(/ \d/)[0].toLowerCase()} for you. Are you ready to copy?`),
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

function reading(authority) {
  const { index, again } = current;
  const line = authority.lines[index];
  const last = index === authority.lines.length - 1;
  return {
    stage: "read",
    content: [outLoud(line), written(line), bulletinsOf(authority, line)],
    next: again ? ["Take its repeat", () => go({ repeating: true, again: false })]
      : [last ? "Take the repeat" : "Next line", () => go(last ? { index: 0, repeating: true } : { index: index + 1 })],
    others: [index > 0 && !again && button("Back", () => go({ index: index - 1 }), "")],
  };
}

function repeating(authority) {
  const { index, heard } = current;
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
    await post(`authorities/${authority.id}/repeat/`, { lines: keys.filter((key) => key !== line.key), limits: [] }).catch(() => {});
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

function screen(authority) {
  const unheard = authority.electronic && !authority.repeated_at;
  if (unheard && !authority.receiver && !current.byRadio) return sent(authority);
  if (authority.state === "issued" || unheard) return !authority.receiver ? receiver(authority) : current.repeating ? repeating(authority) : reading(authority);
  const outgoing = authority.is_relief && !authority.handed_over_at && store.record("authorities", authority.voids);
  if (authority.state === "repeated" && outgoing) {
    const code = codeOf(outgoing);
    return {
      stage: "ok",
      content: [say(`${outgoing.holder_name}, confirm that you have briefed ${authority.holder_name} and are relieved.`), code.map((field) => field.node)],
      next: [`${outgoing.holder_name} acknowledges`, () => act("hand-over", readAll(code))],
    };
  }
  if (authority.state === "repeated") {
    const content = [say("The repeat is correct."), h("p", { class: "quiet" }, "After the OK it cannot be cancelled, only released or replaced.")];
    return { stage: "ok", content, next: ["Give the OK", () => act("ok")] };
  }
  return acknowledging(authority);
}

const codeOf = (authority) => [authority && releaseCode(authority)].filter(Boolean);

function sent(authority) {
  return {
    stage: "acknowledge",
    content: [say(`Sent to the device of ${authority.holder_name}.`), h("p", { class: "quiet" }, "It holds its track now, and is in effect once each line has been acknowledged there.")],
    next: ["Leave it waiting", () => close(false)],
    others: [button("It did not arrive: use the radio", () => go({ byRadio: true }), "")],
  };
}

function acknowledging(authority) {
  const code = codeOf(authority.gives_up_track && store.record("authorities", authority.voids));
  return {
    stage: "acknowledge",
    content: [say(authority.ok.speech), h("p", { class: "quiet" }, `${authority.ok.text} It is in effect once that is repeated back.`), code.map((field) => field.node)],
    next: ["Acknowledged", () => act("acknowledge", readAll(code))],
  };
}

/** Anything that has come up for this holder since the authority was written. */
function drawNotices(authority) {
  const open = store.board.records.notices.filter((notice) => notice.holder === authority.holder && notice.kind !== "half_issued");
  const print = open.map((notice) => notice.id).join();
  const place = byId("readout-notices");
  if (place.print === print) return;
  put(Object.assign(place, { print }), open.map((notice) => callout("caution", "Also tell them:", notice.text, " ",
    button("Acknowledged", () => attempt(() => post(`notices/${notice.id}/acknowledge/`))))));
}

function draw() {
  if (!current) return;
  const authority = store.record("authorities", current.id);
  if (!authority || authority.state === "in_effect") {
    toast(authority ? `${authority.title} is in effect.` : "That authority has ended.", authority ? "effect" : "caution");
    return close(Boolean(authority));
  }
  // Drawn again only when the step changes, so a live update never wipes what is being typed.
  const step = [authority.state, Boolean(authority.receiver), authority.repeated_at, authority.handed_over_at, current.index, current.repeating, current.byRadio].join();
  if (step !== current.drawn) drawStep(authority, screen(authority));
  current.drawn = step;
  drawNotices(authority);
}

function drawStep(authority, { stage, content, next: [label, action], others }) {
  const error = h("div", { id: "readout-error", role: "alert" });
  const forward = h("button", { class: "primary" }, `${label} `, h("kbd", null, "Enter"));
  let busy = false;
  async function onsubmit(event) {
    event.preventDefault();
    if (busy) return;
    busy = true;
    try {
      await action();
    } catch (problem) {
      put(byId("readout-error"), explain(problem));
    }
    busy = false;
  }
  const progress = ["read", "repeat"].includes(stage) ? ` ${current.index + 1}/${authority.lines.length}` : "";
  put(panel,
    h("div", { class: "bar" }, h("h2", null, `${current.step}${authority.title} to ${authority.holder_name}`), h("span", { class: "spacer" }),
      h("ol", { class: "stages" }, Object.entries(STAGES).map(([key, name]) => h("li", { "aria-current": key === stage && "step" }, name, key === stage && progress)))),
    h("form", { onsubmit },
      h("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": "What to say" }, error, content, h("div", { id: "readout-notices" })),
      h("footer", null, forward, others, h("span", { class: "spacer" }),
        !authority.ok && button("Cancel it", () => attempt(() => act("cancel")), ""),
        button(["Put aside ", h("kbd", null, "Esc")], () => close(false), ""))));
  panel.hidden = false;
  byId("compose").inert = byId("live").inert = true;
  ([...panel.querySelectorAll("input")].find((input) => !input.value) ?? forward).focus();
}

export function startReadOut() {
  onChange(draw);
  panel.addEventListener("keydown", (event) => {
    if (event.key === "Escape") {
      event.stopPropagation();
      close(false);
    }
    // A key held down must not run through a repeat and an OK.
    if (event.key === "Enter" && event.repeat) event.preventDefault();
    const empty = [...panel.querySelectorAll("input")].find((input) => input.required && !input.value.trim());
    if (event.key === "Enter" && event.target.matches("input") && empty) {
      event.preventDefault();
      empty.focus();
    }
  });
}
