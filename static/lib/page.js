// Buttons on ordinary pages. `data-post` sends an empty POST; `data-form` opens a form named in `forms`.
import { post } from "./api.js";
import { ask, attempt } from "./forms.js";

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
