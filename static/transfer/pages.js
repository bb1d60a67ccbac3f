// The Shift pages. Each says when it may be stale, and a list is never changed under someone who is about to accept it.
import { get, post, reportUnlessProblem } from "../lib/api.js";
import { button, byId, callout, showAlerts } from "../lib/dom.js";
import { attempt } from "../lib/forms.js";
import { follow, lostBanner } from "../lib/live.js";
import { offerForms } from "../lib/page.js";
import { decline, give, handOver, reassign } from "./dialogs.js";

offerForms({ handOver, reassign, decline, give: async ({ id }) => give(await get(`approvals/${id}/`)) });

const transfer = byId("open-transfer")?.dataset;
const lists = document.querySelector("[data-follows]")?.dataset.follows.split(" ");
let first; // What the server said when the page was opened.

function show(id, ...content) {
  const shown = byId(id);
  showAlerts(shown, content);
  shown.hidden = !shown.hasChildNodes();
}

async function checkTransfer() {
  const now = await get(`transfers/${transfer.id}/`);
  if (now.closed_at) return byId("accept")?.disabled || location.reload();
  if (now.digest === transfer.digest) return;
  byId("accept")?.setAttribute("hidden", "");
  show("moved-on", callout("caution", "The list has changed since you opened it.", button("Show what changed", () => location.reload())));
}

async function checkLists() {
  const now = JSON.stringify(await Promise.all(lists.map((path) => get(path, { order: "newest", limit: 100 }))));
  first ??= now;
  if (now !== first && !document.querySelector("dialog[open]")) location.reload();
}

byId("accept")?.addEventListener("click", async ({ target }) => {
  target.disabled = true;
  const accepted = await attempt(() => post(`transfers/${transfer.id}/accept/`, { digest: transfer.digest }));
  if (accepted) location.assign(`/desk/?${new URLSearchParams({ desk: accepted.desk })}`);
  else target.disabled = false;
});

let losses = 0;
function warn(why) {
  losses += 1;
  show("stale", lostBanner(why));
}

// The clock alone can change a list, so it is read on every pulse and not only when the journal moves.
async function check() {
  const lostBefore = losses;
  try {
    await (transfer ? checkTransfer() : checkLists());
    if (losses === lostBefore) show("stale");
  } catch (problem) {
    reportUnlessProblem(problem);
    warn({ signedOut: problem.status === 401 });
  }
}
if (transfer || lists) follow({ onPulse: check, onLost: warn });
