// The only way to an authority on this phone: its seal is checked each time that it is asked for.
import { unseal } from "./seals.js";
import { hasPassed, now, state } from "./state.js";

async function opened(sealed, sealedAt) {
  const authority = await unseal(state.device.key, sealed);
  return authority && authority.id === sealed.id && (!sealedAt || authority.sealed_at === sealedAt) ? authority : null;
}

export const at = (authority, action) => `authorities/${authority.id}/${action}/`;
export const speaksFor = (holder) => state.copy.holders.some((each) => each.name === holder);
/** A train's authority under its new engine number. The crew reads it while still listed under the old one. */
export const renumbers = (authority) => authority.is_train && authority.is_relief && !authority.acknowledged_at;
export const isOverdue = (record) => hasPassed(record.until);
export const ownShare = (record) => record.shares.find((each) => each.employee === state.me.username && !each.cleared_at);

/** `live` hold track for this user, `past` no longer do, and `failed` counts the copies that are not as they were sent. */
export async function held() {
  const { authorities = [], former = [], permits = [], now: sealedAt } = state.copy ?? {};
  const sent = await Promise.all(authorities.map((each) => opened(each, sealedAt)));
  const dropped = await Promise.all(former.map((each) => opened(each)));
  const permitted = await Promise.all(permits.map((each) => opened(each, sealedAt)));
  const sound = sent.filter(Boolean);
  const relieves = (each) => each.is_relief && !each.acknowledged_at && sound.some((old) => old.id === each.voids && speaksFor(old.holder));
  const live = sound.filter((each) => !each.ended_at && (speaksFor(each.holder) || ownShare(each) || relieves(each)));
  const past = [...sound.filter((each) => !live.includes(each)), ...dropped.filter(Boolean)];
  return { live, past, permits: permitted.filter(Boolean), failed: [...sent, ...permitted].filter((each) => !each).length };
}
