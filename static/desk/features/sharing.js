// Other groups working under one employee's authority or Form B. `at(action)` is the path of an action on that record.
import { post } from "../../lib/api.js";
import { tick } from "../../lib/fields.js";
import { ask } from "../../lib/forms.js";
import { person } from "../pickers.js";

export const inside = (record) => record.shares.filter((share) => !share.cleared_at);

export const shareAction = (title, at) => ({
  label: "Share",
  run: () => ask({
    title: `Share ${title}`,
    fields: [person("employee", "Employee in charge of the other group"), tick("", "Job briefing held, and the limits repeated back")],
    confirm: "Share",
    submit: (values) => post(at("shares"), values),
  }),
});

export const clearActions = (record, at) => inside(record).map(({ id, employee_name: name }) => ({
  label: `Clear ${name}`,
  run: () => ask({ title: `${name} is clear of the limits?`, confirm: "Record clear", submit: () => post(at(`shares/${id}/clear`)) }),
}));
