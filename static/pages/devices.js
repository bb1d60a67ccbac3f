import { post } from "../lib/api.js";
import { text } from "../lib/fields.js";
import { ask } from "../lib/forms.js";
import { offerForms } from "../lib/page.js";

offerForms({
  countersign: ({ id, title }) => ask({
    title: `Countersign the release of ${title}`,
    intro: "For 30 minutes the desk may take one release without the code. The holder is told, and it goes in the journal under your name.",
    fields: [text("reason", "Why the code cannot be given, and how you know who is calling")],
    confirm: "Countersign",
    submit: (values) => post(`authorities/${id}/countersign/`, values),
  }),
});
