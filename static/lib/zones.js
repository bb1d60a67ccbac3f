// Local time is the server's. A browser has zone data of its own, which may be older or newer, so the server sends each
// zone's offsets. The browser's serve only for a zone or a year that the server did not send.
import { listeners } from "./listeners.js";

const DAY_MS = 24 * 3600 * 1000;
const [onZonesChange, tell] = listeners();
const formats = new Map();
let zones = JSON.parse(document.getElementById("time-zones")?.textContent ?? "[]");

export { onZonesChange };

/** Each is {name, until, periods: [{starts, offset_minutes, abbreviation}]}, oldest period first. */
export function useZones(given = []) {
  zones = given;
  tell();
}

function serversPeriod(at, name) {
  const zone = zones.find((each) => each.name === name);
  return zone && at < Date.parse(zone.until) ? zone.periods.findLast(({ starts }) => Date.parse(starts) <= at) : undefined;
}

function browsersPeriod(at, timeZone) {
  const numeric = Object.fromEntries(["year", "month", "day", "hour", "minute"].map((unit) => [unit, "numeric"]));
  if (!formats.has(timeZone)) formats.set(timeZone, new Intl.DateTimeFormat("en-US", { timeZone, ...numeric, hourCycle: "h23", timeZoneName: "short" }));
  const part = Object.fromEntries(formats.get(timeZone).formatToParts(at).map(({ type, value }) => [type, value]));
  const reading = Date.UTC(part.year, part.month - 1, part.day, part.hour, part.minute);
  return { offset_minutes: reading / 60000 - Math.floor(at / 60000), abbreviation: part.timeZoneName };
}

function period(moment, zone) {
  const at = new Date(moment).getTime();
  return serversPeriod(at, zone) ?? browsersPeriod(at, zone);
}

/** A date whose reading in UTC is what that zone's clocks read at that moment. */
export const wallClock = (moment, zone) => new Date(new Date(moment).getTime() + period(moment, zone).offset_minutes * 60000);

/** Such as "AKST". */
export const zoneName = (moment, zone) => period(moment, zone).abbreviation;

function differs(at, name) {
  const servers = serversPeriod(at, name);
  try {
    return Boolean(servers) && servers.offset_minutes !== browsersPeriod(at, name).offset_minutes;
  } catch (error) {
    if (error instanceof RangeError) return true; // The browser has never heard of the zone.
    throw error;
  }
}

/** Words for when this device's own clock may not read as the railroad's does, now or within a day. Otherwise null. */
export function zoneWarning(now, device) {
  const names = zones.map(({ name }) => name).filter((name) => differs(Number(now), name) || differs(Number(now) + DAY_MS, name));
  if (!names.length) return null;
  return `This ${device} and the server disagree about local time in ${names.join(" and ")}. Go by the times shown here, not by the ${device}'s clock.`;
}
