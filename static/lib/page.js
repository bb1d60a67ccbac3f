// Buttons and keys on ordinary pages. `data-post` sends an empty POST; `data-form` opens a form named in `forms`.
import { post } from "./api.js";
import { ask, attempt } from "./forms.js";
import { useKeys } from "./keys.js";

const forms = {};
export const offerForms = (more) => Object.assign(forms, more);

document.addEventListener("click", async (event) => {
  const data = event.target.closest("button")?.dataset ?? {};
  let done = false;
  if ("print" in data) print();
  if (data.form) done = await attempt(() => forms[data.form](data));
  if (data.post && data.confirm) done = await ask({ title: data.confirm, confirm: "Yes", submit: () => post(data.post) });
  else if (data.post) done = await attempt(() => post(data.post));
  if (done) location.reload();
});

// Each only moves the focus, so that a stray key never loses a half-typed form.
const PLACES = [
  ["g", "Go to the navigation", "header nav a"],
  ["t", "Go to this section's tabs", "main nav a"],
  ["/", "Go to the first box on the page", "main :is(input:not([type=hidden]), select, textarea)"],
];
const here = PLACES.filter(([, , selector]) => document.querySelector(selector));
if (document.querySelector("header nav")) {
  useKeys({ "This page": here.map(([key, label, selector]) => [key, label, () => document.querySelector(selector).focus()]) });
}
