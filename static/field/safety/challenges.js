import { callout } from "../../lib/dom.js";
import { paragraph, radios, text } from "../../lib/fields.js";
import { ask } from "../../lib/forms.js";
import { someoneElse, subdivisionField } from "../forms/places.js";
import { action, actions } from "../parts.js";
import { STEPS, takeStep } from "./asking.js";
import { factsOf, history, listing, recordCard } from "./cards.js";
import { act, current, file, isMine } from "./store.js";

const raise = (kind, title, intro, topics) => ask({
  title,
  intro: `${intro} Tell the person yourself as well.`,
  fields: [
    topics && radios("topic", "It is about", topics),
    someoneElse("directed_by", topics ? "Who gave the directive" : "Employee in charge"),
    paragraph("directive", "What you were told to do"),
    paragraph("reason", "Why you believe it breaks a rule"),
    subdivisionField(),
    text("location", "Location"),
  ],
  confirm: "Raise challenge",
  submit: (values) => file(title, "challenges", { kind, ...values }),
});

const challengeCard = (challenge) => recordCard(challenge, challenge.standing,
  challenge.rights && callout("caution", "", challenge.rights),
  factsOf(challenge),
  challenge.steps.length > 0 && history(challenge, challenge.steps),
  actions(challenge.open_steps[isMine(challenge) ? "challenger" : "director"].map((step) => action(STEPS[step], () => takeStep(challenge, step, { send: act })))));

export default {
  path: "challenges",
  title: "Challenges",
  hint: "If you believe an order is against the rules",
  render: () => listing({
    buttons: ({ choices }) => actions(
      action("Challenge on-track safety", () => raise("on_track_safety", "On-track safety challenge", "You may stay clear of the track until it is resolved.")),
      action("Good-faith challenge", () => raise("good_faith", "Good-faith challenge", "You need not comply until it is resolved.", choices.topics))),
    paths: ["challenges"],
    unsent: "Nobody has this yet, so tell them in person or by radio. Your right to challenge does not wait for a signal.",
    cards: ({ challenges }) => challenges.map(challengeCard),
    none: "No challenge by you, or to you, is open.",
  }),
  async banner() {
    const toAnswer = (await current()).challenges.find((each) => each.state === "open" && !isMine(each));
    return toAnswer && { tone: "caution", text: `${toAnswer.author_name} has challenged your directive.` };
  },
};
