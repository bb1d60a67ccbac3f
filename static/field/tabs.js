// The bar at the bottom.
import { byId, h, put, svg } from "../lib/dom.js";

const ICONS = {
  authority: "M6 3h12v18H6zM9 8h6M9 14l2 2 4-4",
  bulletins: "M6 21V3M6 4h13l-3 4.5 3 4.5H6",
  report: "M12 3 22 20H2zM12 10v4M12 17v.1",
  safety: "M2 18h20M4 18v-3a8 8 0 0 1 5.5-7.6M20 18v-3a8 8 0 0 0-5.5-7.6M9.5 12V5h5v7",
  phone: "M7 2.5h10v19H7zM11 18h2",
};

export function drawTabs(screens) {
  const icon = (path) => svg("svg", { viewBox: "0 0 24 24", "aria-hidden": "true" }, svg("path", { d: ICONS[path] }));
  put(byId("tabs"), screens.filter(({ tab }) => tab).map(({ path, tab }) => h("a", { href: `#/${path}` }, icon(path), tab))).hidden = false;
}

export function markTab({ path }) {
  for (const tab of byId("tabs").children) tab.ariaCurrent = tab.hash === `#/${path}` ? "page" : null;
}
