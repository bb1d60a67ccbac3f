// On an iPhone or iPad, an app on the home screen has storage of its own. What is set up in the browser never reaches it.
import { h } from "../lib/dom.js";

// An iPad calls itself a Mac.
const isApple = /iPhone|iPad|iPod/.test(navigator.userAgent) || (/Macintosh/.test(navigator.userAgent) && navigator.maxTouchPoints > 1);
export const isInstalled = navigator.standalone === true || matchMedia("(display-mode: standalone)").matches;
export const mustInstallFirst = isApple && !isInstalled;
export const hasOwnSignIn = isApple && isInstalled;

export const installSteps = () => h("ol", { class: "how" },
  h("li", null, "Open this page in Safari, and press ", h("strong", null, "Share"), ". It may be under ", h("strong", null, "•••"), "."),
  h("li", null, "Press ", h("strong", null, "Add to Home Screen"), ", then ", h("strong", null, "Add"), "."),
  h("li", null, "Open ", h("strong", null, "Clearpoint"), " from the home screen, and sign in there with your password."),
  h("li", null, "Press ", h("strong", null, "Set up this phone"), "."));
