// Whoever has the desk is told while its alarm cannot sound, and is asked to prove it at the start of each shift.
import { button, byId, h, showAlerts } from "../lib/dom.js";
import { isSoundOff, onSoundChange } from "../lib/sound.js";
import { testSound } from "../lib/sound-test.js";
import { onChange, store } from "./store.js";

// A desk that is never handed over still has shifts.
const LONGEST_SHIFT_MS = 12 * 3600 * 1000;
const KEY = `sound-heard:${store.deskName}`;

function isProved() {
  const [takenAt, heardAt] = (localStorage.getItem(KEY) ?? "").split(" ");
  return takenAt === String(store.board.desk.taken_at) && Date.now() - Number(heardAt) < LONGEST_SHIFT_MS;
}

export async function checkSound() {
  if (!store.hasDesk) return testSound();
  if (await testSound()) localStorage.setItem(KEY, `${store.board.desk.taken_at} ${Date.now()}`);
  else localStorage.removeItem(KEY);
  draw();
}

function banner() {
  const test = () => button(["Test the sound ", h("kbd", { class: "letter" }, "V")], checkSound);
  if (isSoundOff()) return h("div", { class: "banner alarm" }, "Sound is off, so alarms are silent. Click anywhere, or press a letter key.");
  return !isProved() && h("div", { class: "banner caution" }, "The alarm has not been heard on this computer this shift. ", test());
}

function draw() {
  showAlerts(byId("sound"), store.hasDesk && banner());
}

export function startSoundCheck() {
  if (!store.isDispatcher) return;
  onChange(draw);
  onSoundChange(draw);
  addEventListener("storage", draw);
}
