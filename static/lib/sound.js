// How an alarm sounds, and whether it can. A browser makes no sound until the page is touched, and may stop it again at any time.
import { listeners } from "./listeners.js";

const EVERY_MS = 2500;
// Even a sound that is allowed takes a moment to start.
const STARTING_MS = 600;
const alarms = [];
const [onSoundChange, tell] = listeners();
let audio = null;
let playedTo = null; // Its clock at the last look, if it was running then.
let isStalled = false;
let isOff = false;
let beepedAt = -Infinity;

export { onSoundChange };
export const isSoundOff = () => isOff;
const canSound = () => audio?.state === "running" && !isStalled;

function note() {
  if (isOff !== canSound()) return;
  isOff = !canSound();
  tell();
  soundIfDue();
}

// When one of these fails the sound stays off, and the screen says so.
function wake() {
  if (!window.AudioContext) return;
  if (!audio || isStalled || audio.state === "closed") {
    audio?.close().catch(note);
    [audio, playedTo, isStalled] = [new AudioContext(), null, false];
    audio.addEventListener("statechange", note);
  }
  if (audio.state !== "running") audio.resume().catch(note);
}

function look() {
  // After an interruption, Safari can say "running" of a context whose clock stands still.
  isStalled = playedTo !== null && audio.state === "running" && audio.currentTime === playedTo;
  playedTo = audio?.state === "running" ? audio.currentTime : null;
  note();
  if (isOff && !isStalled && navigator.userActivation?.hasBeenActive) wake();
  soundIfDue();
  if (performance.now() - beepedAt > EVERY_MS) playAs("auto");
  setTimeout(look, EVERY_MS);
}

/** An iPhone's silent switch mutes a page unless it asks for "playback", which also stops other apps' sound. */
function playAs(type) {
  if (navigator.audioSession && navigator.audioSession.type !== type) navigator.audioSession.type = type;
}

function beep(gain) {
  beepedAt = performance.now();
  playAs("playback");
  for (const [start, pitch] of [[0, 880], [0.22, 660]]) {
    const tone = new OscillatorNode(audio, { frequency: pitch });
    tone.connect(new GainNode(audio, { gain })).connect(audio.destination);
    tone.start(audio.currentTime + start);
    tone.stop(audio.currentTime + start + 0.18);
  }
}

/** Call it when an alarm may have begun: in a hidden tab that has been quiet, the next look can be a minute away. */
export function soundIfDue() {
  const due = canSound() && performance.now() - beepedAt > EVERY_MS / 2 && alarms.find(({ sounding }) => sounding());
  if (due) beep(due.gain);
}

/** Sounds for as long as `sounding()` is true. */
export function soundWhile(sounding, gain = 0.12) {
  if (alarms.push({ sounding, gain }) > 1) return;
  // Shift, Alt and Esc do not count as a touch, so every event is tried. None comes in the middle of a press, when a
  // banner that went away would move the button from under it.
  for (const type of ["keydown", "pointerup", "touchend", "click"]) addEventListener(type, wake, true);
  setTimeout(look, STARTING_MS);
  wake();
}

/** Plays the alarm once, as loud as it will be. Resolves to whether the browser let it. */
export async function playAlarm() {
  wake();
  if (!canSound()) await new Promise((resolve) => setTimeout(resolve, STARTING_MS));
  if (canSound()) beep(alarms[0].gain);
  return canSound();
}
