// The slider through one local day.
import { byId, h, put } from "../lib/dom.js";
import { dayAround, local } from "./clock.js";

const slider = byId("scrubber");
let day = null;
let wanted = null;

export function drawScrubber({ at, time_zone: zone }) {
  const then = local(at, zone);
  if (day?.day !== then.day || day.timeZone !== zone) {
    day = dayAround(at, zone);
    slider.max = day.minutes - 1;
    const marks = Array.from({ length: 9 }, (_, index) => local(day.first + (index * day.minutes * 60000) / 8, zone).time);
    put(byId("hours"), marks.map((time) => h("span", null, time)));
  }
  if (wanted === null) slider.value = Math.floor((Date.parse(at) - day.first) / 60000);
  slider.setAttribute("aria-valuetext", then.time);
}

function take() {
  const at = wanted && new Date(wanted).toISOString();
  wanted = null;
  return at;
}

/** Dragging asks for many moments. `listener` gets a function that gives the last of them, once. */
export const onScrub = (listener) => slider.addEventListener("input", () => {
  if (!day) return;
  wanted = day.first + slider.value * 60000 + 59000;
  listener(take);
});
