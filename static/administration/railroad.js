// The railroad's name and rule settings: a dialog under Settings, and a page of its own in the guided steps.
import { get, post } from "../lib/api.js";
import { number, text, tick } from "../lib/fields.js";

export async function railroadFields({ needsName = false } = {}) {
  const now = await get("railroad/");
  return [
    text("name", "Name", { value: now.name, optional: !needsName }),
    number("warning_minutes", "Warn before a time limit (minutes)", { value: now.warning_minutes, size: "half" }),
    number("escalation_minutes", "Escalate after (minutes)", { value: now.escalation_minutes, size: "half" }),
    text("weekend", "Weekend days", { value: now.weekend, optional: true, hint: "Such as Sat Sun." }),
    tick("after_arrival", "Allow after-arrival authority (Rule 6.2.1). The NTSB recommends against it.", { optional: true, value: now.after_arrival }),
    tick("check_handled_switches", "Have the first train over a hand switch that was handled approach it prepared to stop.", { optional: true, value: now.check_handled_switches }),
    tick("federal_crossing_table", "At a malfunctioning crossing, use the federal minimum in place of Rule 6.32.2.", { optional: true, value: now.federal_crossing_table }),
    tick("require_second_factor", "Require a one-time code of everyone who signs in. Turning this on signs out whoever has not set codes up, even at a desk.", { optional: true, value: now.require_second_factor }),
  ];
}

export const saveRailroad = (values) => post("railroad/", { ...values, name: values.name ?? "", weekend: values.weekend ?? "" });
