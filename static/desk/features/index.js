// A feature may have `tabs` (live lists), `actions` (by kind of record) and `commands` (for the menu and keys).
import authorities from "./authorities.js";
import bulletins from "./bulletins.js";
import notices from "./notices.js";
import track from "./track.js";

export const features = [authorities, bulletins, track, notices];
