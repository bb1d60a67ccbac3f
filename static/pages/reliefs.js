import { post } from "../lib/api.js";
import { text } from "../lib/fields.js";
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
});
