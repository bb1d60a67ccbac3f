// A screen is {path, title, render}, and may have:
//   tab      Its name in the bar at the bottom. A screen with none is `under` one that has.
//   hint     One line under its title in the Safety menu.
//   banner   Resolves to {tone, text}, a list of them or nothing, for the top of every screen. It links to this one.
//
// Its address is #/PATH. `render` returns its content, or a promise of it, and runs again after each sync, when the queue
// or the connection changes, and each minute. So a form goes in `ask`, a dialog that is left alone.
// Read with `kept`, which works offline. Write with `report`, which queues, or with `send`, which never does.
// A queued body may arrive hours late, so put its time in it.
import { choice } from "../parts.js";
import activity from "../safety/activity.js";
import briefings from "../safety/briefings.js";
import challenges from "../safety/challenges.js";
import checklists from "../safety/checklists.js";
import { loneWorker, workGroup } from "../safety/protections.js";
import trips from "../safety/trips.js";
import authority from "./authority.js";
import bulletins from "./bulletins.js";
import emergency from "./emergency.js";
import phone from "./phone.js";
import report from "./report.js";
import request from "./request.js";

const records = [briefings, loneWorker, workGroup, trips, checklists, challenges, activity];
const safety = {
  path: "safety",
  title: "On-track safety",
  tab: "Safety",
  render: () => records.map((screen) => choice(screen.title, screen.hint, `#/${screen.path}`)),
};

export const screens = [authority, { ...request, under: authority }, bulletins, report, { ...emergency, under: report }, safety, phone, ...records.map((screen) => ({ ...screen, under: safety }))];
