import { callout, h } from "../../lib/dom.js";
import { ask } from "../../lib/forms.js";
import { testSound } from "../../lib/sound-test.js";
import { signInAgain, signOut } from "../enrolment.js";
import { installSteps, mustInstallFirst } from "../installing.js";
import { kept, send } from "../net.js";
import { action, actions, card, facts, folded, section } from "../parts.js";
import { clock, state } from "../state.js";
import { refresh } from "../sync.js";

const handOn = () => ask({
  title: "Sign out of this phone?",
  intro: "Your authorities stay in effect, but you will not see them or their release codes here until you sign in again, which needs a signal.",
  confirm: "Sign out",
  submit: signOut,
});

const isOwn = (device) => device.id === state.device.id;

function deviceCard(device) {
  const own = isOwn(device);
  const revoke = () => ask({ title: `Revoke ${device.name}?`, intro: "It stops working at once.", confirm: "Revoke", submit: () => send(`devices/${device.id}/revoke/`) });
  return card({ title: device.name, status: own ? "This phone" : device.state === "active" ? "Active" : "Expired" },
    h("p", { class: "quiet" }, device.state === "active" ? `Signed in until ${clock(device.expires_at)}.` : "Signed out.", device.synced_at && ` Last synced at ${clock(device.synced_at)}.`),
    actions(own ? action("Renew the sign-in", signInAgain) : action("Revoke", revoke)));
}

async function render() {
  const { answer } = await kept("devices/", { employee: state.me.username, revoked: false });
  const known = {
    "Last sync": state.syncedAt ? clock(state.syncedAt) : "Never",
    Clock: state.clockError ?? (state.syncedAt ? "Within 30 seconds" : "Not compared"),
    "Not yet sent": state.queue.length,
  };
  return [
    state.signedOut && [callout("alarm", "Signed out.", "This phone's sign-in has expired or was ended. That frees no track. Its copies can still be read, and its reports are kept until you sign in again. If you cannot, call the dispatcher."), actions(action("Sign in again", signInAgain, "primary"))],
    state.clockError && callout("alarm", "", "Set this phone's clock to automatic time, and compare your watch with the dispatcher (Rule 1.48)."),
    card({ title: state.me.name }, facts(Object.entries(known))),
    actions(action("Sync now", refresh), action("Test the sound", testSound), action("Sign out", handOn), h("a", { class: "button", href: "/notices/" }, "Full site")),
    mustInstallFirst && folded("Move to the home screen", h("p", null, "The app there starts empty, and is set up afresh. Reports and release codes stay in this browser, so move when you hold no track."), installSteps()),
    section("Your devices", answer?.results.sort((a, b) => isOwn(b) - isOwn(a)).map(deviceCard)),
  ];
}

export default { path: "phone", title: "This phone", tab: "Phone", render };
