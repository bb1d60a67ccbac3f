// HMAC-SHA-256 under this phone's own key (49 CFR 214.322). Once imported, the key can be used but not read.
const bytes = (hex) => Uint8Array.from(hex.match(/../g), (pair) => parseInt(pair, 16));
const utf8 = (text) => new TextEncoder().encode(text);

export const importKey = (hex) => crypto.subtle.importKey("raw", bytes(hex), { name: "HMAC", hash: "SHA-256" }, false, ["sign", "verify"]);

export async function seal(key, text) {
  const digest = new Uint8Array(await crypto.subtle.sign("HMAC", key, utf8(text)));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** The record inside a sealed copy, or null if the copy is not as the server made it. */
export async function unseal(key, copy) {
  try {
    return (await crypto.subtle.verify("HMAC", key, bytes(copy.hmac), utf8(copy.document))) ? JSON.parse(copy.document) : null;
  } catch {
    return null;
  }
}
