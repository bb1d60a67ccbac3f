// A moment as one subdivision's clock showed it.
import { wallClock, zoneName } from "../lib/zones.js";

const WEEKDAYS = new Intl.DateTimeFormat("en-US", { timeZone: "UTC", weekday: "long" });

export function local(moment, timeZone) {
  const reading = wallClock(moment, timeZone);
  const [day, hour, minute, second] = reading.toISOString().split(/[T:.]/);
  const [time, exact] = [hour + minute, `${hour}${minute}:${second}`];
  return { day, time, exact, whole: `${WEEKDAYS.format(reading)} ${day} ${exact} ${zoneName(moment, timeZone)}` };
}

/** The first instant of that moment's local day, and its length in minutes, which changes with the clocks. */
export function dayAround(moment, timeZone) {
  const [quarter, day] = [15 * 60000, local(moment, timeZone).day];
  let first = Math.floor(Date.parse(moment) / quarter) * quarter;
  while (local(first - quarter, timeZone).day === day) first -= quarter;
  let following = first + 22 * 4 * quarter;
  while (local(following, timeZone).day === day) following += quarter;
  return { day, timeZone, first, minutes: (following - first) / 60000 };
}
