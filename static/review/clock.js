// A moment as one subdivision's clock showed it.

export function local(moment, timeZone) {
  const two = "2-digit";
  const format = new Intl.DateTimeFormat("en-US", {
    timeZone, weekday: "long", year: "numeric", month: two, day: two, hour: two, minute: two, second: two, hourCycle: "h23", timeZoneName: "short",
  });
  const part = Object.fromEntries(format.formatToParts(new Date(moment)).map(({ type, value }) => [type, value]));
  const [day, time] = [`${part.year}-${part.month}-${part.day}`, part.hour + part.minute];
  return { day, time, exact: `${time}:${part.second}`, whole: `${part.weekday} ${day} ${time}:${part.second} ${part.timeZoneName}` };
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
