// Sends the chosen files in parts, then goes to the page of their preview.
import { post, postBytes, Problem } from "../lib/api.js";
import { h, put } from "../lib/dom.js";
import { explain } from "../lib/forms.js";

const TRIES = 3;

export const progress = (text, percent) => [h("p", null, text), h("progress", { max: 100, value: percent, "aria-label": text })];

export function inventoryOptions({ elements }) {
  if (!elements.railroad) return {};
  const subdivisions = elements.subdivisions.value.split("\n").filter((line) => line.trim()).map((line) => {
    const [theirs, ours] = line.replaceAll('"', "").split(/=(.*)/);
    if (!ours?.trim()) throw new Problem({ status: 400, detail: `Write "${line}" as the inventory's name, an equals sign, and yours.` });
    return { theirs, ours };
  });
  return { railroad: elements.railroad.value, subdivisions, ignore_prefixes: elements.ignore_prefixes.checked };
}

async function sendPart(path, blob, tries = TRIES) {
  try {
    await postBytes(path, blob);
  } catch (problem) {
    if (problem.status > 0 && problem.status < 500) throw problem;
    if (tries > 1) return sendPart(path, blob, tries - 1);
    throw new Problem({ status: 0, detail: "The file could not be sent, and nothing was saved. If you have changed it since choosing it, choose it again." });
  }
}

async function send(form, status) {
  const [files, options] = [[...form.elements.files.files], inventoryOptions(form)];
  const upload = await post("uploads/", { kind: form.dataset.upload, files: files.map(({ name, size }) => ({ name, size })) });
  for (const [index, file] of files.entries()) {
    for (let at = 0; at < file.size; at += upload.part_bytes) {
      put(status, progress(`Sending ${file.name}`, Math.floor((100 * at) / file.size)));
      await sendPart(`uploads/${upload.id}/files/${index}/parts/${at / upload.part_bytes}/`, file.slice(at, at + upload.part_bytes));
    }
  }
  await post(`uploads/${upload.id}/check/`, options);
  location.assign(`${form.dataset.at ?? ""}uploads/${upload.id}/`);
}

for (const form of document.querySelectorAll("form[data-upload]")) {
  const [status, submit] = [form.querySelector("[role=status]"), form.querySelector("button")];
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    [submit.disabled, status.hidden] = [true, false];
    try {
      await send(form, status);
    } catch (problem) {
      put(status, explain(problem));
    } finally {
      submit.disabled = false;
    }
  });
}
