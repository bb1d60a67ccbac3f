import { post } from "../lib/api.js";
import { paragraph, select, text } from "../lib/fields.js";
import { ask } from "../lib/forms.js";
import { offerForms } from "../lib/page.js";

/** `first` are fields to put at the top, such as the foreman when the desk takes the request by radio. */
export function requestFormB(subdivisions, first = []) {
  return ask({
    title: "Request a Form B",
    intro: "Due before 1500 on the last working day before the work. Ask for the shortest limits that will do.",
    fields: [
      first,
      select("subdivision", "Subdivision", subdivisions, { value: subdivisions[0], size: "half" }),
      text("track", "Track", { optional: true, placeholder: "All tracks", size: "half" }),
      text("from", "From", { placeholder: "MP 22", size: "half" }),
      text("to", "To", { size: "half" }),
      text("first_day", "First day", { type: "date", size: "half" }),
      text("last_day", "Last day, if it repeats", { type: "date", optional: true, size: "half" }),
      text("time_from", "Time from", { placeholder: "0800", size: "half" }),
      text("time_until", "Time until", { placeholder: "1600", size: "half" }),
      text("late_reason", "Reason, if the request is late", { optional: true }),
    ],
    confirm: "Request",
    submit: (values) => post("form-b-requests/", values),
  });
}

offerForms({
  relief: ({ path, title }) =>
    ask({
      title: `Pass ${title} to another foreman`,
      intro: "For a foreman who cannot answer. It stays in force, and passes when the new foreman compares it with the dispatcher.",
      fields: [
        select("employee", "New foreman", [...document.querySelectorAll("#people option")].map((option) => [option.value, option.text])),
        text("reason", "Why the foreman cannot answer"),
      ],
      confirm: "Name them",
      submit: (values) => post(path, values),
    }),
  formB: () => requestFormB([...document.querySelectorAll("#subdivisions option")].map((option) => option.value)),
  generalOrder: () =>
    ask({
      title: "Issue a general order",
      intro: "It takes the next number, and everyone is asked to acknowledge it.",
      fields: [text("title", "Subject"), paragraph("text", "Order")],
      confirm: "Issue",
      submit: (values) => post("general-orders/", values),
    }),
});
