// What a phone shows until it is set up.
import { callout, h, put } from "../../lib/dom.js";
import { text } from "../../lib/fields.js";
import { explain } from "../../lib/forms.js";
import { enrol, sessionUser, SIGN_IN } from "../enrolment.js";
import { hasOwnSignIn, installSteps, isInstalled, mustInstallFirst } from "../installing.js";
import { folded } from "../parts.js";

function setUp(person) {
  const name = text("name", "Name for this phone", { value: `${person.name.split(" ")[0]}'s phone` });
  const error = h("div", { role: "alert" });
  const confirm = h("button", { class: "primary" }, "Set up this phone");
  function onsubmit(event) {
    event.preventDefault();
    confirm.disabled = true;
    enrol(person, name.read()).catch((problem) => put(error, explain(problem))).finally(() => (confirm.disabled = false));
  }
  return h("form", { class: "stack", onsubmit },
    h("p", null, "You are signed in as ", h("strong", null, person.name), ". This phone will keep your authorities and bulletins, so that you can read them with no signal."),
    !isInstalled && !mustInstallFirst && h("p", { class: "quiet" }, "Afterwards, add this page to the home screen."),
    name.node, error, confirm, h("a", { class: "button", href: "/notices/" }, "Go to the full site instead"));
}

function start(person) {
  if (person) return setUp(person);
  const words = person === null ? "Sign in once to set up this phone." : "This phone is not set up, and there is no connection. Use the radio.";
  return [h("p", null, words, hasOwnSignIn && " This app has its own sign-in, apart from Safari's."), h("a", { class: "button primary", href: SIGN_IN }, "Sign in")];
}

const installFirst = (person) => [
  callout("caution", "Install the app first.", "On an iPhone or iPad, what you set up in the browser does not reach the app on the home screen."),
  installSteps(),
  folded("I cannot install it", h("div", { class: "stack" },
    h("p", null, "You can set it up in this browser, and must then always open it here. Safari may erase its copies after a week without use."), start(person))),
];

export async function welcome() {
  const title = h("h1", null, "Clearpoint Field");
  if (!isSecureContext) return [title, callout("alarm", "", "This app needs HTTPS, to work offline and to check its copies. Ask whoever runs Clearpoint.")];
  const person = await sessionUser();
  return [title, mustInstallFirst ? installFirst(person) : start(person)];
}
