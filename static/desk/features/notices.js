// One item of the queue for each occupant, with all that it has yet to be told.
import { danger } from "../../lib/checklist.js";
import { allOf, readTo } from "../../lib/reports.js";
import { store } from "../store.js";

const untold = (holderId) => store.record("untold", holderId)?.notices.map((id) => store.record("notices", id)) ?? [];

export function tellAction(holderId) {
  const notices = untold(holderId);
  return notices.length > 0 && { label: notices.length > 1 ? `Read ${allOf(notices)} to them` : "Read it to them", run: () => readTo(notices) };
}

export default {
  actions: { untold: (id) => [tellAction(id)] },
  inQueue: {
    untold: (id) => ({ text: "", opens: `occupant:${id}`, parts: [{ lines: untold(id).map((each) => ({ badge: each.danger && danger(each.danger), text: each.text })) }] }),
  },
};
