import { choice, empty } from "../parts.js";
import further from "../safety/index.js";
import authority from "./authority.js";
import bulletins from "./bulletins.js";
import phone from "./phone.js";
import report from "./report.js";
import request from "./request.js";

const safety = {
  path: "safety",
  title: "On-track safety",
  tab: "Safety",
  render: () => (further.length ? further.map((screen) => choice(screen.title, screen.hint, `#/${screen.path}`)) : empty("There are no safety forms.")),
};

export const screens = [authority, { ...request, under: authority }, bulletins, report, safety, phone, ...further.map((screen) => ({ ...screen, under: safety }))];
