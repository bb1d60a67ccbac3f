import { callout, h } from "../../lib/dom.js";
import { ask } from "../../lib/forms.js";
import { clear, confirmed, share } from "../forms/holding.js";
import { someoneElse, subdivisionField } from "../forms/places.js";
import { requestBulletinOrder } from "../forms/requests.js";
import { doubtWarning, inDoubt } from "../giving-up.js";
import { isOverdue, ownShare } from "../held.js";
import { send } from "../net.js";
import { action, actions, card, empty, lastSync, lead, notFetched, section } from "../parts.js";
import { clock, state } from "../state.js";
import { refresh } from "../sync.js";

const formOf = (line) => (line.form === "out_of_service" ? "Out of service" : `Form ${line.form}`);
const stretch = (from, to) => from && `MP ${from}${to && to !== from ? `–${to}` : ""}`;
const byMilepost = (a, b) => a.subdivision.localeCompare(b.subdivision) || (a.from ?? "").localeCompare(b.from ?? "", "en", { numeric: true });

function standing(line) {
  if (inDoubt(`line:${line.id}`)) return ["alarm", "Ask the desk"];
  if (line.relief === state.me.username) return ["caution", "Not yours yet"];
  if (line.awaits_closing) return ["caution", "Not yet closed"];
  if (line.form === "B" && !line.confirmed_at) return ["caution", "Not compared"];
  if (line.foreman && isOverdue(line)) return ["alarm", "Overdue"];
  if (line.mph === 0 || line.form === "out_of_service") return ["alarm", line.mph === 0 ? "Stop" : formOf(line)];
  return [line.form === "A" || line.form === "B" ? "caution" : "info", line.mph ? `${line.mph} MPH` : formOf(line)];
}

const nameRelief = (title, path) => ask({
  title: `Hand over ${title}`,
  intro: "It stays yours until your relief has compared it with the dispatcher. Brief them on everyone who shares it.",
  fields: [someoneElse("employee", "New foreman")],
  confirm: "Name them",
  submit: (values) => send(`${path}relief/`, values),
});

function reliefWarning(line) {
  if (line.relief === state.me.username) return callout("caution", "You are to take this over.", "It is not yours until you have compared it with the dispatcher.");
  return line.relief && line.foreman === state.me.username && callout("caution", "It is still yours.", `It passes when ${line.relief_name} has compared it with the dispatcher.`);
}

function lineActions(line) {
  const [path, title] = [`bulletins/${line.bulletin}/lines/${line.number}/`, `bulletin ${line.bulletin} line ${line.number}`];
  const givesUp = `line:${line.id}`;
  const dropRelief = (label) => action(label, () => confirmed({ title: `${line.relief_name} is not to take over ${title}?`, confirm: "Drop the relief", path: `${path}relief/cancel/` }));
  if (line.foreman !== state.me.username) {
    return actions(ownShare(line) && action("We are clear", () => clear(ownShare(line), path, givesUp)), line.relief === state.me.username && dropRelief("Decline"));
  }
  const voidIt = () => confirmed({ title: `Void ${title}?`, intro: `It will protect nobody. ${line.wording}`, confirm: "Void it", path: `${path}void/`, givesUp });
  return actions(
    line.form === "B" && line.confirmed_at && action("Share", () => share(title, path)),
    line.shares.filter((each) => !each.cleared_at).map((each) => action(`Clear ${each.employee_name}`, () => clear(each, path))),
    line.relief ? dropRelief("Keep it") : action("Hand over", () => nameRelief(title, path)),
    !line.protects && action("Void it", voidIt));
}

export function lineCard(line) {
  const [tone, status] = standing(line);
  const own = line.foreman === state.me.username;
  return card({ title: `Bulletin ${line.bulletin}, line ${line.number}`, tone, status },
    line.from && lead(stretch(line.from, line.to)),
    h("p", null, h("strong", null, `${line.subdivision}, ${formOf(line)}. `), line.wording),
    doubtWarning(`line:${line.id}`),
    own && (line.awaits_closing || (line.form === "B" && !line.confirmed_at)) && callout("caution", "", "It protects nobody until you have compared it with the dispatcher."),
    reliefWarning(line),
    lineActions(line));
}

/** The list is kept as it was given, so what has changed since is said beside it. */
function orderCard(order) {
  const lines = state.copy.bulletin_lines;
  const later = lines.filter((line) => {
    const row = order.rows.find(({ id }) => id === line.id);
    return row ? row.wording !== line.wording : line.issued_at >= order.issued_at && order.route.some((leg) => leg.subdivision === line.subdivision);
  });
  const again = () => send("bulletin-orders/", { holder: order.holder, route: order.route.map(({ subdivision, from, to }) => ({ subdivision, from, to })) });
  const row = (each) => h("li", null, h("div", null,
    h("strong", null, [stretch(each.from_mp, each.to_mp), formOf(each)].filter(Boolean).join(" · ")),
    h("p", null, each.wording),
    h("p", { class: "quiet" }, `Bulletin ${each.bulletin}, line ${each.line}.`, each.new && " New on this list.", !lines.some(({ id }) => id === each.id) && " May have been voided since.")));
  return card({ title: `Route of ${order.holder}`, tone: later.length ? "caution" : "info", status: `As at ${clock(order.issued_at)}` },
    h("p", null, order.route.map((leg) => `${leg.from} to ${leg.to}, ${leg.direction} on ${leg.subdivision}`).join("; ")),
    later.length > 0 && callout("caution", "", "Bulletins have been issued or changed on this route's subdivisions since this list."),
    later.length > 0 && actions(action("Get a new list", again, "primary")),
    order.rows.length ? h("ol", { class: "lines" }, order.rows.map(row)) : h("p", null, "No bulletin was in force on this route."),
    order.general_orders.length > 0 && h("p", { class: "quiet" }, `General orders in force: ${order.general_orders.map((each) => `no. ${each.number}`).join(", ")}.`));
}

function render() {
  if (!state.copy) return notFetched();
  const { bulletin_lines: lines, bulletin_orders: orders, holders, subdivisions } = state.copy;
  const [own, others] = [true, false].map((yours) => lines.filter((line) => line.yours === yours).sort(byMilepost).map(lineCard));
  const also = subdivisionField([], "Also keep the bulletins of");
  also.input.addEventListener("change", refresh);
  const holder = holders.find((each) => each.is_train) ?? holders[0];
  return [
    lastSync(),
    section("On your limits", own.length ? own : empty("No bulletin touches your limits.")),
    section("Along your route", orders.map(orderCard), actions(action("Get the list for a route", () => requestBulletinOrder(holder)))),
    section(`Elsewhere${subdivisions.length ? ` on ${subdivisions.join(", ")}` : ""}`, others.length ? others : empty("No other bulletin is in force."), also.node),
  ];
}

export default { path: "bulletins", title: "Bulletins", tab: "Bulletins", render };
