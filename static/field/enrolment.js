// A phone gets its token and its key from a signed-in browser session, and needs no session afterwards.
import { check, get, Problem } from "../lib/api.js";
import { importKey, seal } from "./seals.js";
import { state } from "./state.js";
import { load, openFor, save } from "./storage.js";

const USER = "field-user";
const SIGNING_IN = "field-signing-in";
const cannotStore = () => new Problem({ status: 0, detail: "This phone cannot store its sign-in. Make room on it, leave private browsing, and try again." });
export const SIGN_IN = "/sign-in/?next=/field/";

/** Whose session this browser has: a person, null for nobody's, or undefined if the server cannot be reached. */
export const sessionUser = () => get("me/").catch((problem) => ([401, 403].includes(problem.status) ? null : undefined));

export async function loadDevice() {
  const username = localStorage.getItem(USER);
  if (username) await openFor(username);
  state.device = (username && (await load("device"))) || null;
}

/** The copies stay, for when the same person signs in again. */
export function leave() {
  localStorage.removeItem(USER);
  location.replace("/field/");
}

/** Ends the browser's session too, or the next person could set the phone up in this one's name. */
export async function signOut() {
  if ((await sessionUser()) === undefined) throw new Problem({ status: 0, detail: "Signing out needs a signal." });
  // The app's page may have come from the cache, with no cookie to go with it.
  await fetch("/sign-in/");
  const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1];
  const response = await fetch("/sign-out/", { method: "POST", headers: { "X-CSRFToken": token } });
  if (!response.ok) throw new Problem({ status: response.status, detail: "Signing out failed. Try again." });
  if (!(await save("device", { ...state.device, token: "" }))) throw new Problem({ status: 0, detail: "This phone could not erase its sign-in. Try again, or have it revoked." });
  leave();
}

async function renewed(old) {
  try {
    return { ...(await check(`devices/${old.id}/renew/`, { proof: await seal(old.key, `device:${old.id}`) })), key: old.key };
  } catch (problem) {
    if ([403, 404, 409].includes(problem.status)) return null;
    throw problem;
  }
}

async function enrolled(name) {
  const answer = await check("devices/", { name });
  return { ...answer, key: await importKey(answer.key) };
}

export async function enrol(person, name) {
  // Tried first, so that a phone which can keep nothing does not use up one of the person's devices.
  if (!(await openFor(person.username).then(() => save("checked", true), () => false))) throw cannotStore();
  const old = await load("device");
  const { device, token, key } = (old && (await renewed(old))) ?? (await enrolled(name));
  const { id, employee: username, employee_name, expires_at } = device;
  if (!(await save("device", { id, name: device.name, username, employee_name, expires_at, token, key }))) throw cannotStore();
  localStorage.setItem(USER, person.username);
  navigator.storage?.persist?.();
  location.replace("/field/");
}

export async function signInAgain() {
  const person = await sessionUser();
  if (person?.username === state.me.username) return enrol(person, state.device.name);
  if (person) return leave();
  sessionStorage.setItem(SIGNING_IN, "yes");
  return location.assign(SIGN_IN);
}

/** Back from giving their password, they should not have to press the same button again. */
export async function finishSigningIn() {
  if (!sessionStorage.getItem(SIGNING_IN)) return;
  sessionStorage.removeItem(SIGNING_IN);
  if (await sessionUser()) await signInAgain();
}
