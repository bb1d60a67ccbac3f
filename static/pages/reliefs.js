import { get, post } from "../lib/api.js";
import { select, text } from "../lib/fields.js";
import { ask } from "../lib/forms.js";
import { offerForms } from "../lib/page.js";

offerForms({
  handOver: ({ id, outgoing, incoming }) => ask({
    title: `Hand over for ${outgoing}`,
    intro: `The authority passes to ${incoming} without their word. No track is freed. It goes in the journal under your name, and on the list of exceptions.`,
    fields: [text("reason", "Why they cannot answer")],
    confirm: "Hand over",
    submit: (values) => post(`authorities/${id}/hand-over/`, values),
  }),
  async passPermit({ id, outgoing }) {
    const { results: people } = await get("people/", { role: "employee", limit: 1000 });
    return ask({
      title: `Pass on the permit of ${outgoing}`,
      intro: "It passes at once, without their word. No track is freed. It goes in the journal under your name, and on the list of exceptions.",
      fields: [select("employee", "Relieved by", people.map((each) => [each.username, each.name])), text("reason", "Why they cannot answer")],
      confirm: "Pass it on",
      submit: (values) => post(`permits/${id}/relief/`, values),
    });
  },
});
