// The first screen: what this user holds, what they have asked for, and what they must acknowledge.
import { callout, h } from "../../lib/dom.js";
import { ask } from "../../lib/forms.js";
import { confirmed } from "../forms/holding.js";
import { someoneElse } from "../forms/places.js";
import { doubtWarning, givingUp } from "../giving-up.js";
import { held, isOverdue, ownShare, renumbers, speaksFor } from "../held.js";
import { send } from "../net.js";
import { action, actions, card, empty, folded, lastSync, notFetched, section } from "../parts.js";
import { clock, state } from "../state.js";
import { liveCard, pastCard } from "./authority-card.js";
import { lineCard } from "./bulletins.js";
import { mustStop, needToKnow, noticeCard, pointerToNeeds } from "./need-to-know.js";

const NOT_GRANTED = { requested: ["caution", "Waiting"], declined: ["alarm", "Declined"], withdrawn: ["info", "Withdrawn"], granted: ["info", "Granted"], approved: ["info", "Approved"] };
const count = (number, one) => `${number} ${one}${number === 1 ? "" : "s"}`;

const rejected = () => card({ title: "No authority", tone: "alarm", status: "Copy rejected" },
  h("p", null, "A copy on this phone is not as the dispatcher sent it, so it is not shown. Do not act on it. Call the dispatcher, or find a signal to fetch it again."));

function request(each) {
  const [tone, status] = NOT_GRANTED[each.state];
  const withdraw = () => confirmed({ title: "Withdraw your request?", intro: each.summary, confirm: "Withdraw", path: `${each.periods ? "form-b" : "authority"}-requests/${each.id}/withdraw/` });
  return card({ title: `Request at ${clock(each.requested_at)}`, tone, status },
    h("p", null, each.summary), each.reason && callout("alarm", "", each.reason),
    h("p", { class: "quiet" }, "A request is not authority."), actions(each.state === "requested" && action("Withdraw", withdraw)));
}

function permit(each) {
  const givesUp = `permit:${each.id}`;
  const end = () => confirmed({ title: `End ${each.title.toLowerCase()}?`, intro: each.text, confirm: "End it", path: `permits/${each.id}/end/`, body: { by: each.holder }, givesUp });
  const handOver = () => ask({
    title: `Hand over ${each.title.toLowerCase()}`,
    intro: "It passes to them at once, and then ends only on their word. Brief them first.",
    fields: [someoneElse("employee", "Relieved by")],
    confirm: "Hand over",
    submit: (values) => givingUp(givesUp, () => send(`permits/${each.id}/relief/`, values)),
  });
  return card({ title: each.title, status: each.holder_name }, doubtWarning(givesUp), h("p", null, each.text),
    actions(each.holder === state.me.username && action("Hand over", handOver), each.kind !== "ctc_listing" && action("End it", end)));
}

async function render() {
  if (!state.copy) return notFetched();
  const { live, past, permits, failed } = await held();
  const { notices, requests, form_b_requests: formBs } = state.copy;
  const isWaiting = (each) => each.state === "requested";
  const answered = [...requests, ...formBs].filter((each) => !isWaiting(each));
  const ownLines = state.copy.bulletin_lines.filter((line) => line.foreman === state.me.username || ownShare(line));
  return [
    lastSync(),
    live.length > 0 && h("a", { class: "button corner", href: "#/request" }, "Request", h("span", { class: "unseen" }, " authority")),
    Array.from({ length: failed }, rejected),
    notices.map(noticeCard),
    mustStop() ? needToKnow() : live.length > 0 && pointerToNeeds(),
    requests.filter(isWaiting).map(request),
    live.sort((a, b) => b.id - a.id).map(liveCard),
    !live.length && !permits.length && !failed && empty("You hold no authority."),
    permits.map(permit),
    !mustStop() && needToKnow(),
    section("Your working limits by bulletin", ownLines.map(lineCard)),
    !live.length && actions(h("a", { class: "button primary", href: "#/request" }, "Request authority")),
    section("Form B requests", formBs.filter(isWaiting).map(request)),
    past.length + answered.length > 0 && folded("The last 72 hours", h("div", { class: "stack" }, past.map(pastCard), answered.map(request))),
  ];
}

async function banner() {
  const { live, failed } = await held();
  const unread = live.filter((each) => each.state === "ok_given" && (speaksFor(each.holder) || renumbers(each)));
  const notices = state.copy?.notices.length;
  return [
    failed > 0 && { tone: "alarm", text: "A copy failed its check. It is no authority." },
    ...live.filter(isOverdue).map((each) => ({ tone: "alarm", text: `${each.title} is overdue. Clear or get more time.` })),
    (unread.length > 0 || notices > 0) && { tone: "caution", text: `To acknowledge: ${[...unread.map((each) => each.title.toLowerCase()), notices && count(notices, "notice")].filter(Boolean).join(" and ")}.` },
  ];
}

export default { path: "authority", title: "Your authority", tab: "Authority", render, banner };
