// Forms that the phone, the desk and the supervisor's pages share. `send(path, body)` posts under safety/.
import { h } from "../../lib/dom.js";
import { note, paragraph, radios, select, text, tick } from "../../lib/fields.js";
import { ask } from "../../lib/forms.js";

const WAITS = [5, 10, 15, 30, 60, 120, 240].map((minutes) => [String(minutes), minutes < 120 ? `${minutes} minutes` : `${minutes / 60} hours`]);

export function nextCheckIn(now) {
  const field = select("next_at", "Next check-in in", WAITS);
  return { ...field, read: () => field.read() && new Date(now().getTime() + field.read() * 60000).toISOString() };
}

export function checkIn(trip, { send, now }) {
  const zone = trip.in_slide_zone ? [["out_of_slide_zone", "Out of the slide zone"]] : [["entering_slide_zone", "Entering a slide zone"], ["finished", "Finished, and safe"]];
  const word = radios("word", "The call", [["all_well", "All is well"], ...zone]);
  const next = nextCheckIn(now);
  word.node.addEventListener("change", () => (next.input.disabled = next.node.hidden = word.read() === "finished"));
  return ask({
    title: `Check-in by ${trip.author_name}`,
    fields: [word, text("location", "Location now"), text("destination", "Destination", { value: trip.destination }), next],
    confirm: "Check in",
    submit: (values) => send(`trips/${trip.id}/check-in`, values),
  });
}

export const recordSearch = (trip, { send }) => ask({
  title: `Looking for ${trip.author_name}`,
  intro: `${trip.whereabouts} The alarm stays until they check in.`,
  fields: [paragraph("note", "What was tried, or who was sent")],
  confirm: "Record",
  submit: (values) => send(`trips/${trip.id}/search`, values),
});

export const STEPS = {
  uphold: "Uphold the challenge",
  offer_compromise: "Offer a compromise",
  accept_compromise: "Agree to the compromise",
  accept_directive: "Accept the directive",
  refer: "Send for review",
  overrule: "The directive stands",
  manager_review: "Manager's review",
  protest: "Protest the decision",
  ask_verification: "Ask for further review",
  verify: "Give the further review",
};
const NOTES = {
  uphold: "What will change",
  offer_compromise: "What you offer",
  overrule: "Why the directive is within the rules",
  manager_review: "Who took part, the union's representative too, and what is recommended",
  protest: "Your protest",
  verify: "Whether the rule was properly applied, and why",
};

export function takeStep(challenge, step, { send }) {
  const agreeing = step === "accept_compromise";
  return ask({
    title: STEPS[step],
    fields: [
      agreeing ? note(h("p", { class: "lead" }, challenge.offer)) : paragraph("note", NOTES[step] ?? "Remarks, if any", { optional: !NOTES[step] }),
      step === "overrule" && challenge.kind === "good_faith" && [
        tick("independent", "I do not report to the person who gave the directive"),
        tick("told_of_protection", "I told the employee that federal law may protect a good-faith refusal from retaliation"),
      ],
    ],
    confirm: "Record",
    submit: (values) => send(`challenges/${challenge.id}/steps`, { step, ...values, ...(agreeing && { note: challenge.offer }) }),
  });
}
