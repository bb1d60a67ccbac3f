// Finding the crossing that a caller means. One that is not listed is reported by its milepost.
import { get } from "../lib/api.js";
import { callout, h, put } from "../lib/dom.js";
import { readAll, select, text } from "../lib/fields.js";
import { badge } from "../lib/reports.js";

const SHOWN = 5;
const PAUSE_MS = 150;

export const failing = (record) => record.keeps_failing && badge("alarm", `Keeps failing: ${record.recent_failures} in 90 days`);

function option(crossing, checked) {
  const facts = [`${crossing.subdivision} MP ${crossing.mp}`, crossing.dot_number && `DOT ${crossing.dot_number}`, crossing.warning];
  return h("label", { class: "choice" },
    h("input", { type: "radio", name: "place", value: crossing.id, required: true, checked }),
    h("span", null, h("strong", null, crossing.name), " ", h("span", { class: "quiet" }, facts.filter(Boolean).join(" · ")), " ",
      crossing.has_open_report && badge("caution", "Already reported"), " ", failing(crossing)));
}

/** A field whose value is the part of a report's body that says where. */
export function finder(subdivisions) {
  const search = text("search", "DOT number, street or milepost", { optional: true, type: "search", placeholder: "The number is on the blue sign at the crossing" });
  const [matches, said] = [h("div", { class: "choices" }), h("div", { role: "status" })];
  const unlisted = h("input", { type: "radio", name: "place", value: "", required: true });
  const byMilepost = [
    select("subdivision", "Subdivision", subdivisions, { size: "third", value: subdivisions.length === 1 ? subdivisions[0] : undefined }),
    text("mp", "Milepost", { size: "third" }),
    text("highway", "Street", { size: "third", optional: true }),
  ];
  const elsewhere = h("fieldset", { class: "fields", "aria-label": "Where it is", hidden: true, disabled: true }, byMilepost.map((field) => field.node));
  const node = h("fieldset", { class: "step", onchange: () => (elsewhere.hidden = elsewhere.disabled = !unlisted.checked) },
    h("legend", null, "1. Which crossing?"), search.node, said, matches,
    h("label", { class: "choice" }, unlisted, "Not listed: report it by milepost"), elsewhere);
  let timer;

  async function find(q) {
    const answer = await get("crossings/", { q, limit: SHOWN }).catch((problem) => ({ problem }));
    if (q !== search.read()) return;
    if (answer.problem) return put(said, callout("alarm", "", answer.problem.errors?.[0].detail ?? answer.problem.detail));
    const { results, next } = answer;
    put(matches, results.map((each) => option(each, results.length === 1 && !unlisted.checked)));
    put(said, next && h("p", { class: "quiet" }, "More crossings match. Type more."), !results.length && callout("caution", "", "No listed crossing matches."));
  }

  search.input.addEventListener("input", () => {
    // At once, so that a report is never saved against the answer to an earlier search.
    put(matches);
    put(said);
    clearTimeout(timer);
    if (search.read()) timer = setTimeout(find, PAUSE_MS, search.read());
  });
  search.input.addEventListener("keydown", (event) => {
    if (!["Enter", "ArrowDown"].includes(event.key)) return;
    event.preventDefault();
    matches.querySelector("input")?.focus();
  });
  const read = () => (unlisted.checked ? readAll(byMilepost) : { crossing_id: Number(matches.querySelector(":checked").value) });
  return { node, read, input: search.input };
}
