import { byId, put } from "../lib/dom.js";
import { readAll } from "../lib/fields.js";
import { explain } from "../lib/forms.js";
import { railroadFields, saveRailroad } from "./railroad.js";

const form = byId("railroad");
const error = form.querySelector("[role=alert]");
const loading = railroadFields({ needsName: true });

function show(problem) {
  error.hidden = false;
  put(error, explain(problem));
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  loading.then((fields) => saveRailroad(readAll(fields))).then(() => location.assign(form.dataset.next), show);
});
loading.then((fields) => {
  put(form.querySelector(".fields"), fields.map((field) => field.node));
  fields[0].input.focus();
}, show);
