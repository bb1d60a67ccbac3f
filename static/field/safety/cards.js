// How safety records look. Only what the server has accepted is ever green.
import { callout, h } from "../../lib/dom.js";
import { words } from "../../lib/words.js";
import { action, actions, card, empty, facts, folded, lead } from "../parts.js";
import { discard } from "../queue.js";
import { clock } from "../state.js";
import { current, forms, isMine, waiting } from "./store.js";

export const NO_FORMS = "These forms are not on this phone yet. Use the paper form, and open the app where there is a signal.";

export const factsOf = (record) => facts(record.facts.map(({ label, text }) => [label, text]));
export const history = (record, entries) => facts(entries.map((entry) => [clock(entry.at, record.time_zone), entry.text]));

export function recordCard(record, [tone, status], ...content) {
  const by = isMine(record) ? "" : ` · ${record.author_name}`;
  return card({ title: record.title, tone, status },
    lead(record.location),
    h("p", { class: "quiet" }, `${record.subdivision} · ${clock(record.made_at, record.time_zone)}${by}`),
    record.warnings.map((text) => callout("alarm", "", text)),
    content);
}

function written(value) {
  if (Array.isArray(value)) return value.map(written).join("; ");
  if (typeof value === "object") return Object.values(value).filter((each) => typeof each === "string").map(written).join(", ");
  if (typeof value === "boolean") return value ? "Yes" : "No";
  if (/^\d{4}-\d\d-\d\dT[\d:.]+Z$/.test(value)) return clock(value);
  return /^[a-z_]+$/.test(value) ? words(value) : String(value);
}

function unsentCard(item, meaning) {
  const said = Object.entries(item.body).filter(([key, value]) => value != null && key !== "answers" && written(value));
  const shown = card({ title: item.label, tone: item.refused ? "alarm" : "caution", status: item.refused ? "Refused" : "Not sent" },
    callout("alarm", "", item.refused ?? meaning),
    folded("What you wrote", facts(said.map(([key, value]) => [words(key), written(value)]))),
    item.refused && actions(action("Discard", () => discard(item))));
  shown.classList.add("unsent");
  return shown;
}

/**
 * A screen's content: its buttons, what waits in the queue for `paths` with what that means, then its records.
 * `buttons(lists, records)` and `cards(records, lists)` return nodes.
 */
export async function listing({ buttons, paths = [], unsent, cards, none }) {
  const [records, lists] = await Promise.all([current(), forms()]);
  if (!lists) return empty(NO_FORMS);
  const shown = [...waiting(...paths).map((item) => unsentCard(item, unsent)), ...cards(records, lists)];
  const old = records.stale && records.at && shown.length > 0 && h("p", { class: "quiet" }, `As last read at ${clock(records.at)}.`);
  return [buttons(lists, records), old, shown.length ? shown : empty(none)];
}
