// The sound that tells an examiner, whose eyes are on the road, to look at the screen.

import { $ } from "./dom.js";

const repeatMs = 1500;

/** @type {AudioContext | undefined} */
let audio;
let [repeating, silenced] = [0, false];

/** @param {...number} tones in hertz, one after the other */
function beep(...tones) {
  audio ??= new AudioContext();
  // A browser keeps a page mute until it has been touched once. Tones would pile up meanwhile.
  if (audio.state !== "running") return void audio.resume();
  for (const [i, frequency] of tones.entries()) {
    const tone = new OscillatorNode(audio, { type: "square", frequency }), at = audio.currentTime + 0.2 * i;
    tone.connect(new GainNode(audio, { gain: 0.3 })).connect(audio.destination);
    tone.start(at);
    tone.stop(at + 0.15);
  }
}

/** Sounds once, for what is worth a look. */
export const chime = () => beep(660, 880);

/** @param {boolean} on Once silenced, it stays so until that trouble is over. */
export function soundAlarm(on) {
  silenced &&= on;
  const sounds = on && !silenced;
  $("#silence").hidden = !sounds;
  if (sounds === !!repeating) return;
  clearInterval(repeating);
  repeating = sounds ? setInterval(() => beep(1200, 900, 1200), repeatMs) : 0;
  if (sounds) beep(1200, 900, 1200);
}

export function wireSiren() {
  $("#silence").onclick = () => {
    silenced = true;
    soundAlarm(true);
  };
  beep();
  for (const touch of ["pointerup", "keyup"]) addEventListener(touch, () => beep());
}
