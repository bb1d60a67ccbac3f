// What crews send in from their devices.
import { post } from "../../lib/api.js";
import { number, text } from "../../lib/fields.js";
import { ask } from "../../lib/forms.js";
import { changeRequest } from "../compose.js";
import { issue } from "../issuing.js";
import { store } from "../store.js";

function grant(request) {
  const stated = request.asked.shared && `Sharing: ${request.asked.shared.replace("_", " ")}.`;
  const intro = [`At ${request.location}.`, request.remarks, stated].filter(Boolean).join(" ");
  return issue(request.asked, { checked: request.check, answering: request.id, intro });
}

const decline = (request) => ask({
  title: `Decline the request of ${request.holder_name}?`,
  intro: request.summary,
  fields: [text("reason", "Reason, for the crew")],
  confirm: "Decline",
  submit: (values) => post(`authority-requests/${request.id}/decline/`, values),
});

function requestActions(id) {
  const request = store.record("authority_requests", id);
  return request && [
    request.check?.lawful && { label: "Grant", run: () => grant(request) },
    request.line && { label: "Change", run: () => changeRequest(request) },
    { label: "Decline", run: () => decline(request) },
  ];
}

const review = (defect) => ask({
  title: "Review the defect",
  intro: defect.summary,
  fields: [
    text("action", "What was done, or why nothing is needed"),
    number("mph", defect.bulletin ? "A lower speed (MPH)" : "Restrict it to (MPH)", { optional: true, size: "half", hint: "Issued as a Form A. 0 means stop." }),
  ],
  submit: (values) => post(`defects/${defect.id}/review/`, values),
});

export default {
  actions: {
    authority_request: requestActions,
    defect: (id) => [{ label: "Review", run: () => review(store.record("defects", id)) }],
  },
};
