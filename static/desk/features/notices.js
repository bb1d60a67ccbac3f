// One item of the queue for each occupant, with all that it has yet to be told.
import { danger } from "../../lib/checklist.js";
import { button } from "../../lib/dom.js";
import { attempt } from "../../lib/forms.js";
import { allOf, readTo } from "../../lib/reports.js";
import { store } from "../store.js";

const untold = (holderId) => store.record("untold", holderId)?.notices.map((id) => store.record("notices", id)) ?? [];

export function tellAction(holderId) {
  const notices = untold(holderId);
  return notices.length > 0 && { label: notices.length > 1 ? `Read ${allOf(notices)} to them` : "Read it to them", run: () => readTo(notices) };
}

/** The occupants that this desk has still to raise on the radio. */
export const toTell = () => (store.hasDesk ? store.board.records.occupants.filter(({ id }) => tellAction(id)) : []);

export function readButton(holder) {
  const occupant = toTell().find((each) => each.holder === holder);
  return occupant && button(`Read it to ${occupant.holder_name}`, () => attempt(() => tellAction(occupant.id)?.run?.()), "primary small");
}

export default {
  actions: { untold: (id) => [tellAction(id)] },
  inQueue: {
    untold: (id) => ({ text: "", opens: `occupant:${id}`, parts: [{ lines: untold(id).map((each) => ({ badge: each.danger && danger(each.danger), text: each.text })) }] }),
  },
};
