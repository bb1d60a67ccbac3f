// Names and times as they are written on screen.
import { wallClock } from "./zones.js";

export const capital = (text) => text.replace(/^./, (letter) => letter.toUpperCase());

/** "switch_reversed" as "Switch reversed". */
export const words = (key) => capital(key.replaceAll("_", " ").replace(/\bok\b/, "OK"));

/** The local time, as 1430. */
export const hoursAndMinutes = (moment, zone) => wallClock(moment, zone).toISOString().slice(11, 16).replace(":", "");

/** The local date, as 2026-12-20. */
export const isoDate = (moment, zone) => wallClock(moment, zone).toISOString().slice(0, 10);

/** "1430 on 20 Dec", or just "1430" if `now` is given and falls on the same local day. */
export function stamp(moment, zone, now) {
  if (now && isoDate(now, zone) === isoDate(moment, zone)) return hoursAndMinutes(moment, zone);
  return `${hoursAndMinutes(moment, zone)} on ${wallClock(moment, zone).toLocaleString("en-GB", { timeZone: "UTC", day: "numeric", month: "short" })}`;
}
