// What crossing and signal reports share on the desk.
import { button, h } from "../../lib/dom.js";
import { showDialog } from "../../lib/forms.js";
import { onChange, store } from "../store.js";

export const people = () => store.board.holders.filter((each) => !each.is_train).map((each) => [each.name, each.title]);
let shown = null;
onChange(() => shown?.node.isConnected && shown.refresh());

/** A live panel over the desk, so that its banners and alarms carry on. */
export function over(title, panel, content) {
  shown = panel;
  const head = h("div", { class: "actions" }, h("h2", null, title), h("span", { class: "spacer" }), button("Close", () => dialog.close()));
  const dialog = showDialog(title, h("div", null, head, content));
}

/** The record in that list of the board which this bulletin line protects, if any. */
export function reportOfLine(id, list) {
  const line = store.board.records.bulletin_lines.find((each) => each.subject === `bulletin_line:${id}`);
  return store.board.records[list].find((each) => each.bulletin === line?.bulletin);
}
