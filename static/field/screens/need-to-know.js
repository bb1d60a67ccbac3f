// All that is in force on this user's track, most dangerous first, and who has acknowledged each.
import { danger, drawParts, needLine } from "../../lib/checklist.js";
import { h } from "../../lib/dom.js";
import { send } from "../net.js";
import { action, actions, card, section } from "../parts.js";
import { clock, state } from "../state.js";

// A copy that an earlier version of the app stored has no such list.
const needs = () => state.copy.need_to_know ?? [];
const isOwn = (each) => each.holder === state.me.username;

export function noticeCard(notice) {
  const need = needs().find((each) => each.notice === notice.id);
  const [tone, word] = need ? danger(need.danger) : [];
  const title = `${tone === "alarm" ? word : "Notice"}${isOwn(notice) ? "" : ` to ${notice.holder_name}`}`;
  return card({ title, tone: tone === "alarm" ? tone : "caution", status: clock(notice.raised_at) },
    h("p", null, notice.text),
    actions(action("Acknowledge notice", () => send(`notices/${notice.id}/acknowledge/`), "primary")));
}

/** One card for this user, and one for the train that they crew. */
export function needToKnow() {
  const cards = [...new Set(needs().map((need) => need.holder))].map((holder) => {
    const theirs = needs().filter((need) => need.holder === holder);
    const untold = theirs.filter((need) => !need.acknowledged_at).length;
    const title = isOwn(theirs[0]) ? "On your track" : `On the track of ${theirs[0].holder_name}`;
    return card({ title, tone: danger(theirs[0].danger)[0], status: untold ? `${untold} not acknowledged` : `${theirs.length} in force` }, drawParts([{ lines: theirs.map(needLine) }]));
  });
  return cards.length > 0 && h("div", { class: "need-to-know" }, section("Need to know", cards));
}

/** The list follows the authority's whole text, so a line at the top of the screen says what is in it, and leads there. */
export function pointerToNeeds() {
  const counts = new Map();
  for (const need of needs()) counts.set(need.danger, (counts.get(need.danger) ?? 0) + 1);
  const badges = [...counts].map(([name, count]) => h("span", { class: `badge ${danger(name)[0]}` }, danger(name)[1], count > 1 && ` ×${count}`));
  const goThere = () => document.querySelector(".need-to-know").scrollIntoView();
  return counts.size > 0 && action([h("strong", null, "Need to know"), badges], goThere, "choice pointer");
}

/** What stops them goes above the authority that it is on. */
export const mustStop = () => needs().some((need) => danger(need.danger)[0] === "alarm" && need.acknowledged_at);
