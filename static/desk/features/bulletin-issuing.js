// Writing a bulletin, line by line, and a train's bulletin order.
import { check, localTime, post } from "../../lib/api.js";
import { button, callout, h, toast } from "../../lib/dom.js";
import { group, note, number, radios, text, tick } from "../../lib/fields.js";
import { ask } from "../../lib/forms.js";
import { anyHolder, limits, person, route } from "../pickers.js";

export const FORMS = { A: "Form A: speed", B: "Form B: working limits", C: "Form C: instructions", F: "Form F: information", out_of_service: "Track out of service" };

function lineFields(form, given) {
  const time = (name, label) => [
    text(`${name}_time`, label, { optional: form !== "B", placeholder: name === "starts" ? "0800" : "1600", size: "half" }),
    text(`${name}_date`, "On", { type: "date", optional: name === "until" || form !== "B", size: "half" }),
  ];
  const flags = [
    text("short_flags", "Advance flags short of two miles, at", { optional: true, placeholder: "MP 21.5, MP 24" }),
    form !== "B" && tick("no_flags", "Flags are not displayed", { optional: true }),
  ].filter(Boolean);
  const times = [...time("starts", "From (time)"), ...time("until", "Until (time)")];
  return [
    limits({ anyTrack: true, optional: form === "C", given }),
    form === "A" && number("mph", "MPH (0 is stop)", { size: "third", value: given.mph }),
    ["B", "out_of_service"].includes(form) && person("foreman", "Foreman", { optional: form !== "B", blank: form === "B" ? undefined : "Nobody may use it" }),
    text("text", "Text", { optional: !["C", "F"].includes(form) }),
    group("times", times, form !== "B" && "Times"),
    !["C", "F"].includes(form) && group("flags", flags, "Flags"),
  ];
}

async function lineOf({ subdivision, times = {}, flags = {}, ...line }) {
  const starts = await localTime(subdivision, times.starts_time, times.starts_date);
  // With no date of its own, the end is on the start's day.
  const until = await localTime(subdivision, times.until_time, times.until_date ?? times.starts_date);
  return { ...line, starts, until, no_flags: flags.no_flags, short_flags: flags.short_flags?.split(/\s*[,;]\s*/) };
}

/** Shows how it will read, and asks each train on that track for its word (Rule 6.11). Null if the user goes back. */
async function review(bulletin) {
  const { wording, holders } = await check("bulletins/check/", bulletin);
  const trains = holders.filter((holder) => holder.is_train);
  const answers = trains.map((each, index) => tick(`train${index}`, `${each.holder_name} says that it can comply`, { optional: true }));
  const more = tick("more", "Add another line first", { optional: true });
  return ask({
    title: "Issue this bulletin?",
    fields: [
      wording.map((each, index) => note(callout("caution", `Line ${index + 1}.`, each))),
      note(h("p", null, holders.length ? `To be told: ${holders.map((holder) => holder.holder_name).join(", ")}.` : "Nobody holds that track now.")),
      trains.length > 0 && note(h("p", { class: "quiet" }, "Ask any train that is near it whether it can comply. If it cannot, still issue it.")),
      answers,
      anyHolder("placed_by", "Asked for by", { optional: true, blank: "Nobody in the field", hint: "They are told when it is voided." }),
      more,
    ],
    confirm: "Issue",
    submit: (values) => values.more ? "more" : post("bulletins/", { ...bulletin, placed_by: values.placed_by, can_comply: trains.filter((_, index) => answers[index].read()).map((each) => each.holder) }),
  });
}

async function issueBulletin(form, given = {}, earlier = []) {
  let bulletin;
  const stop = (values, close) => button("Issue a stop restriction instead", () => (close(), issueBulletin("A", { ...values, mph: 0 })));
  const fields = lineFields(form, given);
  // A bulletin is on one subdivision, which its first line settles.
  fields[0][0].input.disabled = earlier.length > 0;
  const done = await ask({
    title: `${FORMS[form]}${earlier.length ? `, line ${earlier.length + 1}` : ""}`,
    fields,
    confirm: "Review",
    async submit(values) {
      bulletin = { form, subdivision: values.subdivision, lines: [...earlier, await lineOf(values)] };
      return review(bulletin);
    },
    offer: (problem, values, close) => form === "out_of_service" && problem.code === "track_in_use" && stop(values, close),
  });
  if (done === "more") await issueBulletin(form, { subdivision: bulletin.subdivision }, bulletin.lines);
  else if (done) toast(`Track bulletin ${done.number} is issued.`);
}

export async function newBulletin() {
  const form = await ask({ title: "Track bulletin", fields: [radios("form", "Kind", Object.entries(FORMS), { value: "A" })], confirm: "Next", submit: (values) => values.form });
  if (form) await issueBulletin(form);
}

export async function bulletinOrder() {
  const leg = (index) => group(`leg${index}`, route({ optional: index > 0 }), index > 0 && "Then on to");
  const order = await ask({
    title: "Bulletin order for a train",
    intro: "Every bulletin on its route, in the order that it meets them.",
    fields: [anyHolder("holder", "For"), leg(0), leg(1), leg(2)],
    confirm: "Issue",
    submit: ({ holder, ...legs }) => post("bulletin-orders/", { holder, route: Object.values(legs).filter((each) => each.from || each.to) }),
  });
  if (order) open(`/bulletin-orders/${order.id}/`);
}
