// How an alarm sounds.
let audio = null;

function wake() {
  audio ??= new AudioContext();
  audio.resume();
}

/** Sounds for as long as `sounding()` is true. A browser makes no sound until the page is touched, and a phone may stop it again. */
export function soundWhile(sounding, gain = 0.12) {
  for (const type of ["keydown", "pointerdown", "pointerup"]) addEventListener(type, wake);
  setInterval(() => audio?.state === "running" && sounding() && beep(gain), 2500);
}

function beep(gain) {
  for (const [start, pitch] of [[0, 880], [0.22, 660]]) {
    const tone = new OscillatorNode(audio, { frequency: pitch });
    tone.connect(new GainNode(audio, { gain })).connect(audio.destination);
    tone.start(audio.currentTime + start);
    tone.stop(audio.currentTime + start + 0.18);
  }
}
