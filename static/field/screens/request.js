import { callout } from "../../lib/dom.js";
import { KINDS, requestAuthority, requestFormB } from "../forms/requests.js";
import { choice } from "../parts.js";
import { state, whyNotLive } from "../state.js";

const HINTS = { track_warrant: "In track warrant territory", track_and_time: "In CTC", foul_time: "A short stay, with nobody else in the limits" };

export default {
  path: "request",
  title: "Request authority",
  render: () => [
    state.live === false && callout("caution", whyNotLive(), "A request is never kept to be sent later. Use the radio."),
    Object.entries(KINDS).map(([kind, title]) => choice(title, HINTS[kind], () => requestAuthority(kind))),
    choice("Form B", "Work limits for a day ahead", requestFormB),
  ],
};
