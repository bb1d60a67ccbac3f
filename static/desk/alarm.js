// Which items of the queue are alarms, and how an alarm sounds.
const ALARM_URGENCY = 1;
let audio = null;

export const isAlarm = (item) => item.urgency <= ALARM_URGENCY;

/** Sounds for as long as `sounding()` is true. A browser makes no sound until the page has been touched. */
export function soundWhile(sounding) {
  for (const type of ["keydown", "pointerdown"]) addEventListener(type, () => (audio ??= new AudioContext()).resume(), { once: true });
  setInterval(() => audio?.state === "running" && sounding() && beep(), 2500);
}

function beep() {
  for (const [start, pitch] of [[0, 880], [0.22, 660]]) {
    const tone = new OscillatorNode(audio, { frequency: pitch });
    tone.connect(new GainNode(audio, { gain: 0.12 })).connect(audio.destination);
    tone.start(audio.currentTime + start);
    tone.stop(audio.currentTime + start + 0.18);
  }
}
