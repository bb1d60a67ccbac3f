// Narrows a page's tables to the rows that have what is typed in its search box.
import { byId } from "../lib/dom.js";

const box = byId("find");

function narrow() {
  const words = box.value.toLowerCase().split(/\s+/);
  const rows = [...document.querySelectorAll("main tbody tr")];
  for (const row of rows) {
    const text = [...row.cells].slice(0, -1).map((cell) => cell.textContent).join(" ").toLowerCase();
    row.hidden = !words.every((word) => text.includes(word));
  }
  byId("found").textContent = box.value ? `${rows.filter((row) => !row.hidden).length} of ${rows.length}` : "";
}

box?.addEventListener("input", narrow);
if (box?.value) narrow(); // Typed before this ran, or put back by the browser.
