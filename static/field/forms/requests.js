// Asking the desk. Each of these is sent now or not at all.
import { toast } from "../../lib/dom.js";
import { group, radios, select, text } from "../../lib/fields.js";
import { ask } from "../../lib/forms.js";
import { localTime, send } from "../net.js";
import { placeFields } from "../parts.js";
import { state } from "../state.js";
import { at, point, sharing } from "./common.js";

export const KINDS = { track_warrant: "Track warrant", track_and_time: "Track and time", foul_time: "Foul time" };
const ENDS = [["from", "From"], ["to", "To"]];
const time = (name, label, options) => text(name, label, { placeholder: "24-hour, such as 1430", ...options });

async function request(form) {
  if (!(await ask({ confirm: "Send the request", ...form }))) return;
  toast("Your request is on the desk. It is not authority.");
  location.hash = "#/authority";
}

export function requestAuthority(kind) {
  const [warrant, foul] = [kind === "track_warrant", kind === "foul_time"];
  const trains = foul ? [] : state.copy?.holders.filter((each) => each.is_train) ?? [];
  const [subdivision, track, from, to, here, entry] = placeFields([...ENDS, ["location", "Where you are now"], ["enters_at", "Where you will enter the track", true]]);
  return request({
    title: `Request ${warrant ? "a " : ""}${KINDS[kind].toLowerCase()}`,
    fields: [
      trains.length > 0 && select("holder", "For", [...trains.map((each) => each.name), [state.me.username, "Myself"]], { value: trains[0].name }),
      subdivision, track,
      warrant && radios("movement", "Movement", [["work_between", "Work between"], ["proceed", "Proceed"]]),
      from, to,
      time("until", warrant ? "Until, if you want a time limit" : "Until", { optional: warrant }),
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
    fields: [time("until", "Until"), point("location", "Where you are now", subdivision), !authority.is_train && sharing(), text("remarks", "Remarks", { optional: true })],
    submit: async (values) => send(at(authority, "more-time"), { ...values, until: await localTime(subdivision, values.until) }),
  });
}

export const requestFormB = () => request({
  title: "Request a Form B",
  intro: "Due before 1500 on the last working day before the work.",
  fields: [
    placeFields(ENDS, { allTracks: true }),
    text("first_day", "First day", { type: "date" }),
    text("last_day", "Last day, if it repeats", { type: "date", optional: true }),
    time("time_from", "Time from"),
    time("time_until", "Time until"),
    text("location", "Where you are now"),
    text("late_reason", "Reason, if the request is late", { optional: true }),
  ],
  submit: (values) => send("form-b-requests/", values),
});

export function requestBulletinOrder(holder) {
  const leg = (index) => {
    const [subdivision, , ...ends] = placeFields(ENDS.map((end) => [...end, index > 0]));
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
