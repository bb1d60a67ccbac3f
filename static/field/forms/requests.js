// Asking the desk. Each of these is sent now or not at all.
import { toast } from "../../lib/dom.js";
import { group, radios, select, text } from "../../lib/fields.js";
import { ask } from "../../lib/forms.js";
import { at } from "../held.js";
import { localTime, send } from "../net.js";
import { state } from "../state.js";
import { sharing, sideBySide, timeField } from "./inputs.js";
import { limitFields, point } from "./places.js";

export const KINDS = { track_warrant: "Track warrant", track_and_time: "Track and time", foul_time: "Foul time" };

async function request(form) {
  if (!(await ask({ confirm: "Send the request", ...form }))) return;
  toast("Your request is on the desk. It is not authority.");
  location.hash = "#/authority";
  scrollTo(0, 0);
}

export function requestAuthority(kind) {
  const [warrant, foul] = [kind === "track_warrant", kind === "foul_time"];
  const trains = foul ? [] : state.copy?.holders.filter((each) => each.is_train) ?? [];
  const [here, entry] = [point("location", "Where you are now"), point("enters_at", "Where you will enter, if elsewhere", null, { optional: true })];
  const [subdivision, track, from, to] = limitFields({ more: [here, entry] });
  return request({
    title: `Request ${warrant ? "a " : ""}${KINDS[kind].toLowerCase()}`,
    fields: [
      trains.length > 0 && select("holder", "For", [...trains.map((each) => each.name), [state.me.username, "Myself"]], { value: trains[0].name }),
      subdivision, track,
      warrant && sideBySide(radios("movement", "Movement", [["work_between", "Work between"], ["proceed", "Proceed"]])),
      from, to,
      timeField("until", warrant ? "Until, if you want a time limit" : "Until", { optional: warrant }),
      here, entry,
      foul && radios("signal_circuits", "Signal circuits beyond the limits", [["unaffected", "Not affected"], ["affected", "Affected"], ["unsure", "Not sure"]]),
      group("more", [
        warrant && select("at_last_point", "At the last station", [["hold_main", "Hold the main"], ["clear_main", "Clear the main"]], { optional: true, blank: "Neither" }),
        !foul && select("behind", "Behind a train", state.places.trains, { optional: true, blank: "No" }),
        text("remarks", "Remarks", { optional: true }),
      ].filter(Boolean), "More"),
    ],
    async submit({ subdivision: on, track: name, from: first, to: last, movement, until, more: { behind, ...more } = {}, ...rest }) {
      const limits = [{ subdivision: on, track: name, from: first, to: last, movement }];
      return send("authority-requests/", { ...rest, ...more, kind, limits, behind: behind && [behind], until: await localTime(on, until) });
    },
  });
}

export function requestMoreTime(authority) {
  const { subdivision } = authority.limits[0];
  return request({
    title: `More time on ${authority.title.toLowerCase()}`,
    intro: "Your time limit stands until a replacement has been granted and you have acknowledged it.",
    fields: [timeField("until", "Until"), point("location", "Where you are now", subdivision), !authority.is_train && sharing(), text("remarks", "Remarks", { optional: true })],
    submit: async (values) => send(at(authority, "more-time"), { ...values, until: await localTime(subdivision, values.until) }),
  });
}

export const requestFormB = () => request({
  title: "Request a Form B",
  intro: "Due before 1500 on the last working day before the work.",
  fields: [
    limitFields({ allTracks: true }),
    text("first_day", "First day", { type: "date" }),
    text("last_day", "Last day, if it repeats", { type: "date", optional: true }),
    timeField("time_from", "Time from", { size: "half" }),
    timeField("time_until", "Time until", { size: "half" }),
    text("location", "Where you are now"),
    text("late_reason", "Reason, if the request is late", { optional: true }),
  ],
  submit: (values) => send("form-b-requests/", values),
});

export function requestBulletinOrder(holder) {
  const leg = (index) => {
    const [subdivision, , ...ends] = limitFields({ optional: index > 0 });
    return group(`leg${index}`, [subdivision, ...ends], index > 0 && "Then on to");
  };
  return ask({
    title: `Bulletins for ${holder.title}`,
    intro: "Every bulletin on your route, in the order that you meet them.",
    fields: [0, 1, 2].map(leg),
    confirm: "Get the list",
    submit: (legs) => send("bulletin-orders/", { holder: holder.name, route: Object.values(legs).filter((each) => each.from || each.to) }),
  });
}
