// A button that is redrawn or moved while a finger is on it never gets its click, and a gloved press is a long one.
// The wait has an end, so that water on the glass cannot hold a warning back.
const LONGEST_PRESS_MS = 1500;
let press = null;
let lift = () => {};

addEventListener("pointerdown", () => {
  press ??= new Promise((resolve) => setTimeout((lift = resolve), LONGEST_PRESS_MS)).then(() => (press = null));
});
// The click comes just after.
for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => setTimeout(lift, 50));

export const fingerLifted = () => press;
