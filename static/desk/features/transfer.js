// Handing the desk over, and the second word that a trainee's removal or a cross-desk authority needs.
import { post } from "../../lib/api.js";
import { toast } from "../../lib/dom.js";
import { decline, give, handOver } from "../../transfer/dialogs.js";
import { onChange, store } from "../store.js";

// The request behind each approval that this screen asked for, so that it can be sent again exactly as it was.
const held = new Map();

document.addEventListener("refused", ({ detail: { path, body, problem } }) => {
  for (const { approval } of problem.conflicts ?? []) if (approval) held.set(approval, { path, body, state: "requested" });
});

onChange(() => {
  for (const approval of store.board?.records.approvals ?? []) {
    const request = held.get(approval.id);
    if (!request || request.state === approval.state || !approval.answered_by) continue;
    request.state = approval.state;
    if (approval.state === "given") toast(`${approval.answered_by_name} gave the ${approval.kind}. Send it again.`);
    else toast(`${approval.answered_by_name} declined: ${approval.reason}`, "alarm");
  }
});

function forApproval(id) {
  const approval = store.record("approvals", id);
  if (!store.hasDesk) return [{ label: "Open the request", href: "/approvals/" }];
  if (approval.for_this_desk) {
    return [{ label: approval.desk ? "Consent" : "Countersign", run: () => give(approval) }, { label: "Decline", run: () => decline(approval) }];
  }
  const request = approval.state === "given" && held.get(id);
  return [
    request && { label: "Send it now", run: () => post(request.path, request.body) },
    { label: approval.state === "declined" ? "Dismiss" : "Withdraw", run: () => post(`approvals/${id}/withdraw/`) },
  ];
}

export default {
  group: "The desk",
  commands: [{ label: "Hand over the desk", run: () => handOver({ desk: store.deskName, keeper: store.board.desk.dispatcher }) }],
  actions: {
    transfer: (id) => [{ label: "Read the list", href: `/transfers/${id}/` }],
    approval: forApproval,
  },
};
