import { choice, empty } from "../parts.js";
import further from "../safety/index.js";

const safety = {
  path: "safety",
  title: "On-track safety",
  tab: "Safety",
  render: () => (further.length ? further.map((screen) => choice(screen.title, screen.hint, `#/${screen.path}`)) : empty("There are no safety forms.")),
};

export const screens = [safety, ...further.map((screen) => ({ ...screen, under: safety }))];
