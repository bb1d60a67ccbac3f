import { text } from "../lib/fields.js";

/** The field for the code on the worker's device, if giving up this authority's track by radio needs one. */
export const releaseCode = (authority) => authority.needs_release_code && text("release_code", "Release code, from their device", {
  optional: true,
  hint: authority.countersigned ? "A supervisor has countersigned, so leave it empty." : "If the device is lost, a supervisor countersigns on the Devices page.",
});
