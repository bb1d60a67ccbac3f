// A browser knows whether it may play. Only a person knows whether the speaker is plugged in and turned up.
import { button, toast } from "./dom.js";
import { note } from "./fields.js";
import { ask } from "./forms.js";
import { playAlarm } from "./sound.js";

/** Resolves to whether the user heard the alarm. */
export async function testSound() {
  if (!(await playAlarm())) {
    toast("This browser would not play the alarm. Allow sound for this site, and test it again.", "alarm");
    return false;
  }
  const heard = await ask({
    title: "Did you hear the alarm?",
    intro: "It is two short tones. If not, turn the volume up, and see that the speaker is on and that nothing is muted.",
    fields: [note(button("Play it again", playAlarm))],
    confirm: "I heard it",
    dismiss: "I did not",
    submit: () => true,
  });
  if (!heard) toast("Until you have heard the test, an alarm may be silent. Keep this screen in view.", "alarm");
  return Boolean(heard);
}
