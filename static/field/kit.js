// All that a further screen needs from the app.
//
// safety/index.js exports a list of screens, which the Safety tab offers in order. A screen is
//   {path, title, hint, render, banner}
//   path     Its address is #/PATH. Anything after a further slash is passed to `render`.
//   hint     One line under its title in the menu.
//   render   Returns its content, or a promise of it. It runs again after each sync, which follows any journal
//            entry whose holder is the user, when the queue or the connection changes, and each minute. So put forms in `ask`, a dialog
//            that is left alone, built from ../lib/fields.js.
//   banner   Optional. Returns {tone, text} or nothing, for the top of every screen. It links to this one.
//
// Read with `kept`, which works offline. Write with `report`, which queues, or with `send`, which never does.
// A queued body may arrive hours late, so put its time in it: now().toISOString().
// state.me is {username, name}, state.places is the answer of field/places/, and state.queue is what waits.
export { ask } from "../lib/forms.js";
export { get, kept, send } from "./net.js";
export { action, actions, badge, card, choice, empty, personField, placeFields, pointsOf, section, subdivisionField } from "./parts.js";
export { report } from "./queue.js";
export { changed, clock, now, onChange, state, subdivisionNamed } from "./state.js";
