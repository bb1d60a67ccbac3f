// What crossing and signal reports share on the desk.
import { showSheet } from "../../lib/forms.js";
import { onChange, store } from "../store.js";
import { lineOf } from "./bulletins.js";

let shown = [];
onChange(() => shown.forEach((panel) => panel.node.isConnected && panel.refresh()));

/** A live panel over the desk, so that its banners and alarms carry on. */
export function over(title, panel, content = panel.node) {
  shown = [...shown.filter((each) => each.node.isConnected), panel];
  showSheet(title, content);
}

/** The record in that list of the board which this bulletin line protects, if any. */
export const reportOfLine = (id, list) => store.board.records[list].find((each) => each.bulletin === lineOf(id)?.bulletin);
