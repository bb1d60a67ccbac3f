// One typed line is the whole draft. Clicks and suggestions only edit it; the server reads and checks it.
import { check } from "../lib/api.js";
import { button, byId, callout, h, put } from "../lib/dom.js";
import { attempt, explain } from "../lib/forms.js";
import { issue, issueInOrder, markedLines } from "./issuing.js";
import { showDraft } from "./line.js";
import { onChange, store } from "./store.js";

const input = byId("typed");
let answer = null; // For the line as it now stands, or null while that is being asked.
let asking = null;
let firstClick = null;
let checkedAt = "";
let issuing = false;
let changing = null; // The crew's request that the line began as.

export function setLine(line) {
  input.value = line;
  input.focus();
  input.setSelectionRange(line.length, line.length);
  answer = null;
  ask();
}

export function changeRequest(request) {
  setLine(`${request.line} `);
  changing = request.id;
}

function ask() {
  const line = input.value;
  if (!line) changing = null;
  const mine = (asking = check("desk/compose/", { line, subdivision: store.subdivision.name }).then(
    (composed) => mine === asking && line === input.value && show(composed),
    (problem) => mine === asking && show({ problem, suggestions: [], marks: [] }),
  ));
  return mine;
}

async function settled() {
  while (!answer) await ask();
  return answer;
}

function show(composed) {
  const same = JSON.stringify(composed) === JSON.stringify(answer);
  answer = composed;
  if (same) return;
  showDraft(composed.marks);
  byId("issue").disabled = !composed.check;
  put(byId("suggestions"), composed.suggestions.map((each, index) =>
    h("button", { type: "button", class: "small", onclick: () => setLine(each.line) }, each.label, !index && each.completes && [" ", h("kbd", null, "Tab")])));
  put(byId("answer"), verdict(composed));
}

function verdict({ problem, error, prompt, check: checked, lines, suggestions }) {
  if (problem) return explain(problem);
  // A name that is only half typed is not a mistake yet.
  if (error && suggestions[0]?.completes) return h("p", { class: "quiet" }, "Finish the word, or choose one of these.");
  if (error) return callout("caution", "", error);
  if (!checked) {
    const help = "Type a line, or click two points on the diagram.";
    return h("p", { class: "quiet" }, input.value.trim() ? prompt : `${prompt} ${help}`);
  }
  const ways = checked.ways_out.length > 0 && h("div", { class: "actions" }, checked.ways_out.map((way, index) =>
    button([way.label, " ", h("kbd", null, `Alt+${index + 1}`)], () => takeWayOut(way, lines[index]))));
  if (!checked.lawful) return [explain(checked.refusal), ways];
  const held = checked.holds.map((hold) => `${hold.track} ${hold.from_mp}–${hold.to_mp}`).join(", ");
  return [
    callout("effect", "No conflict.", `Holds ${[...new Set(checked.holds.map((hold) => hold.subdivision))].join(" and ")}: ${held}.`),
    checked.advice.map((text) => callout("caution", "", text)),
    ways,
    markedLines(checked),
  ];
}

async function takeWayOut(way, line) {
  setLine(`${line} `);
  if (way.steps.length > 1) await once(() => issueInOrder(way.steps, way.label, () => setLine("")));
}

async function once(action) {
  if (issuing) return;
  issuing = true;
  await attempt(action);
  issuing = false;
}

/** The first click is where the limits start, and the second where they end. */
export function pickPoint(name, track) {
  if (!store.hasDesk) return;
  const line = input.value.trim();
  const verb = /\b(proceed|from|work|between|time|foul|tt)$/i.test(line);
  if (/\b(to|and)$/i.test(line)) {
    const main = store.subdivision.tracks.find((each) => each.kind === "main");
    const on = [track, firstClick].find((each) => each && each !== main);
    setLine(`${line} ${name} ${on ? `on ${on.name} ` : ""}`);
    firstClick = null;
  } else if (/\b(at|reversed)$/i.test(line)) setLine(`${line} ${name} `);
  else {
    const isWorker = store.board.holders.some((holder) => !holder.is_train && holder.name === line);
    setLine(`${line} ${verb ? "" : isWorker ? "work " : "proceed "}${name} to `.trimStart());
    firstClick = track;
  }
}

export function startCompose() {
  input.addEventListener("input", () => {
    answer = null;
    byId("issue").disabled = false;
    ask();
  });
  input.form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const { check: checked, request } = await settled();
    // One that the check refuses is still sent: the server has the last word, and the attempt belongs in the journal.
    if (checked) once(() => issue(request, { checked, changing, onIssued: () => setLine("") }));
  });
  input.addEventListener("keydown", (event) => {
    const completion = answer?.suggestions[0];
    if (event.key === "Tab" && !event.shiftKey && completion?.completes) setLine(completion.line);
    else if (event.altKey && answer?.check?.ways_out[event.code.slice(5) - 1]) {
      const index = event.code.slice(5) - 1;
      takeWayOut(answer.check.ways_out[index], answer.lines[index]);
    } else return;
    event.preventDefault();
  });
  // A change anywhere may change the answer, though it never changes what is typed.
  onChange(() => {
    const now = [store.board?.cursor, store.subdivision?.id, store.connected].join();
    if (store.hasDesk && now !== checkedAt) ask();
    checkedAt = now;
  });
}
