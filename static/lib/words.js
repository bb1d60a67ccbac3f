// Names and times as they are written on screen.

export const capital = (text) => text.replace(/^./, (letter) => letter.toUpperCase());

/** "switch_reversed" as "Switch reversed". */
export const words = (key) => capital(key.replaceAll("_", " ").replace(/\bok\b/, "OK"));

const format = (moment, timeZone, options) => new Date(moment).toLocaleString("en-GB", { timeZone, ...options });
const time = (moment, zone) => format(moment, zone, { hour: "2-digit", minute: "2-digit", hourCycle: "h23" }).replace(":", "");

/** The local date, as 2026-12-20. */
export const isoDate = (moment, timeZone) => new Date(moment).toLocaleDateString("en-CA", { timeZone });

/** "1430 on 20 Dec", or just "1430" if `now` is given and falls on the same local day. */
export function stamp(moment, zone, now) {
  if (now && isoDate(now, zone) === isoDate(moment, zone)) return time(moment, zone);
  return `${time(moment, zone)} on ${format(moment, zone, { day: "numeric", month: "short" })}`;
}
