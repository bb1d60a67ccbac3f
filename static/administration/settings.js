import { get, post } from "../lib/api.js";
import { select, text } from "../lib/fields.js";
import { ask } from "../lib/forms.js";
import { offerForms } from "../lib/page.js";
import { railroadFields, saveRailroad } from "./railroad.js";
import "./finding.js";
import "./roster.js";

offerForms({
  settings: async () => ask({ title: "Railroad settings", fields: await railroadFields(), submit: saveRailroad }),
  resetCodes: ({ id, name }) =>
    ask({
      title: `Reset the one-time codes of ${name}`,
      intro: "Their app and recovery codes stop working, they are signed out of every browser and phone, and their password alone lets them set up new ones. Make sure who is asking.",
      fields: [text("reason", "Reason")],
      confirm: "Reset",
      submit: (values) => post(`accounts/${id}/reset-second-factor/`, values),
    }),
  suspend: ({ id, name, desks }) =>
    ask({
      title: `Suspend ${name}?`,
      intro: `Their sign-ins, tokens, devices, password link and channels end at once. Any track that they hold stays held, and the desk is told.${desks ? ` The ${desks} desk will have no dispatcher until another takes it.` : ""}`,
      fields: [text("reason", "Reason", { hint: "Only supervisors see it." })],
      confirm: "Suspend",
      submit: (values) => post(`accounts/${id}/suspend/`, values),
    }),
  reinstate: ({ id, name }) =>
    ask({
      title: `Lift the suspension of ${name}?`,
      intro: "Their password and codes work again. They set up their phone afresh, and need new tokens and channels.",
      fields: [text("reason", "Reason")],
      confirm: "Lift it",
      submit: (values) => post(`accounts/${id}/reinstate/`, values),
    }),
  training: ({ id, name, trainee }) =>
    ask({
      title: trainee === "yes" ? `Qualify ${name} as a dispatcher?` : `Make ${name} a trainee?`,
      intro: "Whenever a trainee removes protection, a qualified dispatcher must countersign first.",
      confirm: "Yes",
      submit: () => post(`accounts/${id}/training/`, { trainee: trainee !== "yes" }),
    }),
  holiday: () =>
    ask({
      title: "Add a holiday",
      fields: [text("date", "Date", { type: "date", size: "half" }), text("name", "Name", { size: "half" })],
      submit: (values) => post("holidays/", values),
    }),
  async channel() {
    const people = (await get("people/", { limit: 1000 })).results.map((person) => [person.username, person.name]);
    return ask({
      title: "Add a channel",
      fields: [
        text("name", "Name"),
        text("url", "Apprise URL", { placeholder: "mailtos://user:password@example.com", hint: "It is never shown again." }),
        select("audience", "It gets", [["desk", "Every notice on the desks"], ["supervisors", "Escalations"], ["person", "One person's notices"]], { size: "half" }),
        select("employee", "Person", people, { optional: true, blank: "Nobody in particular", size: "half" }),
      ],
      submit: (values) => post("channels/", values),
    });
  },
});
