import { get, post } from "../lib/api.js";
import { number, select, text, tick } from "../lib/fields.js";
import { ask } from "../lib/forms.js";
import { offerForms } from "../lib/page.js";

offerForms({
  async settings() {
    const now = await get("railroad/");
    return ask({
      title: "Railroad settings",
      fields: [
        text("name", "Name", { value: now.name, optional: true }),
        number("warning_minutes", "Warn before a time limit (minutes)", { value: now.warning_minutes, size: "half" }),
        number("escalation_minutes", "Escalate after (minutes)", { value: now.escalation_minutes, size: "half" }),
        text("weekend", "Weekend days", { value: now.weekend, optional: true, hint: "Such as Sat Sun." }),
        tick("after_arrival", "Allow after-arrival authority (Rule 6.2.1). The NTSB recommends against it.", { optional: true, value: now.after_arrival }),
        tick("federal_crossing_table", "At a malfunctioning crossing, use the federal minimum in place of Rule 6.32.2.", { optional: true, value: now.federal_crossing_table }),
        tick("require_second_factor", "Require a one-time code of everyone who signs in.", { optional: true, value: now.require_second_factor }),
      ],
      submit: (values) => post("railroad/", { name: "", weekend: "", ...JSON.parse(JSON.stringify(values)) }),
    });
  },
  resetCodes: ({ id, name }) =>
    ask({
      title: `Reset the one-time codes of ${name}`,
      intro: "Their app and recovery codes stop working, and their password alone lets them set up new ones. Make sure who is asking.",
      fields: [text("reason", "Reason")],
      confirm: "Reset",
      submit: (values) => post(`accounts/${id}/reset-second-factor/`, values),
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
