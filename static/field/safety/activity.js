import { callout, h } from "../../lib/dom.js";
import { empty, facts, section } from "../parts.js";
import { clock } from "../state.js";
import { trainActivity } from "./store.js";

function movements({ name, time_zone, known, projected }, asOf) {
  const expected = projected.map((each) => [`${each.train}, expected ${clock(each.expected_at, time_zone)}`, each.route]);
  const all = [...known.map((each) => [`${each.train}, at ${clock(asOf, time_zone)}`, each.route]), ...expected];
  return section(name, all.length ? facts(all) : empty("None listed. A train may still run."));
}

export default {
  path: "train-activity",
  title: "Train activity report",
  hint: "Not authority: for planning only",
  async render() {
    const { answer, stale } = await trainActivity();
    if (!answer) return empty("There is no report on this phone. Expect a train on any track at any time.");
    return [
      callout("alarm", "", h("strong", null, answer.notice)),
      h("p", { class: "quiet" }, `As of ${clock(answer.as_of)}.${stale ? " This is an old copy." : ""}`),
      answer.subdivisions.map((each) => movements(each, answer.as_of)),
    ];
  },
};
