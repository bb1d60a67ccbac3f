// Says what stops a page from working: a browser that is too old, a file that did not load, an error that nothing caught.
// It runs before every other script, and is written in ES5 so that it still runs in a browser that can read none of them.
// biome-ignore-all lint/complexity/useArrowFunction: ES5
// biome-ignore-all lint/complexity/useOptionalChain: ES5
// biome-ignore-all lint/style/useTemplate: ES5
(function () {
  var TOO_OLD = "This browser is too old for Clearpoint, so do not rely on this screen. Use Safari or iOS 16.2, Chrome or Edge 111, Firefox 121, or anything newer.";
  var NOT_LOADED = "Part of this page did not load, so do not rely on it. Reload it.";
  var FAILED = "Something failed on this screen. Check what you last did.";
  var notLoaded = false;
  var failure = null;
  var drawn = "";

  function isTooOld() {
    var styles = ["(color: color-mix(in srgb, red, blue))", "selector(:has(a))", "(container-type: inline-size)"];
    var hasStyles = window.CSS && CSS.supports && styles.every(function (each) { return CSS.supports(each); });
    return !(hasStyles && window.HTMLDialogElement && window.BroadcastChannel && window.reportError && window.AbortSignal && AbortSignal.timeout);
  }

  function add(parent, tag, text) {
    var element = parent.appendChild(document.createElement(tag));
    element.textContent = text;
    return element;
  }

  function addButton(banner, label, onclick) {
    var button = add(banner, "button", label);
    button.type = "button";
    button.className = "small";
    button.onclick = onclick;
  }

  function draw() {
    var place = document.getElementById("faults");
    // Each of these brings on errors of the next kind, which would only hide the cause.
    var text = isTooOld() ? TOO_OLD : notLoaded ? NOT_LOADED : failure === null ? "" : FAILED + " (" + failure + ")";
    var banner;
    if (!place || text === drawn) return;
    drawn = text;
    place.textContent = "";
    if (!text) return;
    banner = add(place, "div", "");
    banner.className = "banner alarm fault";
    add(banner, "span", text);
    if (text !== TOO_OLD) addButton(banner, "Reload", function () { location.reload(); });
    if (text !== TOO_OLD && text !== NOT_LOADED) addButton(banner, "Dismiss", function () { failure = null; draw(); });
  }

  function failed(error) {
    // The first is the likeliest cause, and an alert that is redrawn is read out again.
    if (failure === null) failure = String((error && error.message) || error).slice(0, 120);
    draw();
  }

  // An element's error does not bubble, so it is caught on its way down.
  addEventListener("error", function (event) {
    var source = event.target;
    if (source.tagName === "SCRIPT" || source.rel === "stylesheet") {
      notLoaded = true;
      draw();
    } else if (source === window && !/^ResizeObserver loop/.test(event.message) && !/^[a-z-]+-extension:/.test(event.filename)) {
      // A module that cannot be parsed or linked stops all that import it, and that cannot be dismissed.
      notLoaded = notLoaded || (document.readyState !== "complete" && event.error instanceof SyntaxError);
      failed(event.error || event.message);
    }
  }, true);
  addEventListener("unhandledrejection", function (event) { failed(event.reason); });
  // The page says that its scripts did not start until this class says otherwise.
  document.documentElement.className += " scripted";
  document.addEventListener("readystatechange", function () {
    var notice = document.getElementById("unscripted");
    if (notice) notice.parentNode.removeChild(notice);
    draw();
  });
})();
