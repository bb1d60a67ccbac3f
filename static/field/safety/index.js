import { h } from "../../lib/dom.js";
import activity from "./activity.js";
import briefings from "./briefings.js";
import challenges from "./challenges.js";
import checklists from "./checklists.js";
import { loneWorker, workGroup } from "./protections.js";
import trips from "./trips.js";

document.head.append(h("link", { rel: "stylesheet", href: new URL("safety.css", import.meta.url) }));

export default [briefings, loneWorker, workGroup, trips, checklists, challenges, activity];
