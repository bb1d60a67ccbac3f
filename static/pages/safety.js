import { checkIn, recordSearch, STEPS, takeStep } from "../field/safety/asking.js";
import { get, post } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { offerForms } from "../lib/page.js";

const via = { send: (path, body) => post(`safety/${path}/`, body), now: () => new Date() };
const record = (kind, id) => get(`safety/${kind}/${id}/`);

for (const place of document.querySelectorAll("[data-steps]")) {
  const { id, steps } = place.dataset;
  place.append(...steps.split(" ").map((step) => h("button", { type: "button", "data-form": "step", "data-id": id, "data-step": step }, STEPS[step])));
}

offerForms({
  step: async ({ id, step }) => takeStep(await record("challenges", id), step, via),
  checkIn: async ({ id }) => checkIn(await record("trips", id), via),
  search: async ({ id }) => recordSearch(await record("trips", id), via),
});
