import { text, tick } from "../../lib/fields.js";
import { ask } from "../../lib/forms.js";
import { action, actions, facts } from "../parts.js";
import { clock, hasPassed, state } from "../state.js";
import { briefAlone } from "./briefings.js";
import { factsOf, listing, recordCard } from "./cards.js";
import { makeInaccessible, postFlagmen, postWatchmen, stateLoneWorker } from "./setting-up.js";
import { act, current, isMine, waiting } from "./store.js";

const isLone = (protection) => protection.method === "individual_train_detection";
const standing = (protection) => (!protection.ended_at && hasPassed(protection.until) ? ["alarm", "Past its time"] : protection.standing);

const affixTag = ({ id }) => ask({
  title: "Tag a locomotive",
  fields: [text("unit", "Initials and number")],
  confirm: "My tag is on it",
  submit: (values) => act(`protections/${id}/tags`, values),
});

const removeTag = ({ id }, tag) => ask({
  title: `Remove the tag from ${tag.unit}`,
  intro: "While one unit in the limits has no tag, none of them counts as inoperable.",
  confirm: "My tag is off",
  submit: () => act(`protections/${id}/tags/${tag.id}/remove`),
});

const end = (protection) => ask({
  title: `End: ${protection.location}`,
  fields: [tick("everyone_clear", isLone(protection) ? "I am clear of the track" : "Everyone and all equipment is clear of the track")],
  confirm: "End protection",
  submit: (values) => act(`protections/${protection.id}/end`, values),
});

function protectionCard(protection) {
  if (protection.ended_at) return recordCard(protection, protection.standing);
  const when = (tag) => `${tag.removed_at ? "Tag removed" : "Tagged"} ${clock(tag.removed_at ?? tag.affixed_at, protection.time_zone)}`;
  return recordCard(protection, standing(protection),
    factsOf(protection),
    protection.tags.length > 0 && facts(protection.tags.map((tag) => [tag.unit, when(tag)])),
    isMine(protection) && actions(
      protection.tags.filter((tag) => !tag.removed_at).map((tag) => action(`Untag ${tag.unit}`, () => removeTag(protection, tag))),
      protection.method === "inaccessible_track" && action("Tag a locomotive", () => affixTag(protection)),
      action("Clear of the track", () => end(protection))));
}

function screen({ belongs, paths, buttons, unsent, none, ...menu }) {
  return {
    ...menu,
    render: () => listing({ buttons, paths, unsent, none, cards: ({ protections }) => protections.filter(belongs).map(protectionCard) }),
    async banner() {
      const queued = waiting(...paths);
      const refused = queued.find((item) => item.refused);
      if (refused) return { tone: "alarm", text: `${refused.label} refused. Get clear of the track.` };
      if (queued.length > 0 && !state.live) return { tone: "alarm", text: `${queued[0].label}: not checked yet.` };
      const lapsed = (await current()).protections.filter(belongs).find((each) => standing(each)[0] === "alarm");
      return lapsed && { tone: "alarm", text: `${lapsed.title}: ${standing(lapsed)[1].toLowerCase()}.` };
    },
  };
}

export const loneWorker = screen({
  path: "lone-worker",
  title: "Lone worker",
  hint: "Your statement of on-track safety",
  belongs: isLone,
  paths: ["protections/lone-worker"],
  buttons: (lists) => actions(action("Make a statement", () => stateLoneWorker(lists), "primary"), action("Start-of-shift briefing", () => briefAlone(lists))),
  unsent: "Not checked. Like the paper form, it rests on you: never in a control point, with power tools, for more than minor work, or without the sight and hearing that the rule requires (Rule 21.4.3).",
  none: "You have no statement. Make one before you foul a track on your own lookout.",
});

export const workGroup = screen({
  path: "protection",
  title: "Watchmen, flagmen, locks",
  hint: "Approach warning, flagging, inaccessible track",
  belongs: (protection) => !isLone(protection),
  paths: ["protections/watchmen", "protections/flagmen", "protections/inaccessible-track"],
  buttons: (lists) => actions(
    action("Post watchmen", () => postWatchmen(lists)),
    action("Post flagmen", postFlagmen),
    action("Make track inaccessible", () => makeInaccessible(lists))),
  unsent: "Not checked, and nobody else has it. Do not foul the track on the strength of this record.",
  none: "You have set up none of these, and are not posted for anyone.",
});
