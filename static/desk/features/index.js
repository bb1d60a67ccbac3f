// A feature may have `tabs` (live lists), `actions` (by kind of record) and `commands`, which the menu lists under its `group`.
// Its `inQueue`, by kind of record, gives what a queue item about one shows besides its own words: {text, parts, opens},
// and the labels of the actions to offer `first`.
import authorities from "./authorities.js";
import bulletins from "./bulletins.js";
import crossings from "./crossings.js";
import signaling from "./signaling.js";
import ontrack from "./ontrack.js";
import emergencies from "./emergencies.js";
import field from "./field.js";
import trainsheet from "./trainsheet.js";
import transfer from "./transfer.js";
import notices from "./notices.js";
import occupants from "./occupants.js";
import paper from "./paper.js";
import track from "./track.js";

export const features = [emergencies, authorities, bulletins, track, crossings, signaling, ontrack, occupants, field, trainsheet, transfer, paper, notices];
export const tabs = features.flatMap((feature) => feature.tabs ?? []);
export const commands = features.flatMap(({ commands = [], group }) => commands.map((command) => ({ ...command, group })));
