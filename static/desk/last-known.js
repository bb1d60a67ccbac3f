// Where each occupant was last heard from.
import { clock, store } from "./store.js";

const OLD_MINUTES = 30;

const minutesOld = (place) => Math.floor((store.now() - new Date(place.at)) / 60000);
export const isOld = (place) => minutesOld(place) >= OLD_MINUTES;
const zoneOf = (place) => store.subdivisions.find((each) => each.name === place.subdivision)?.time_zone;
export const when = (place) => clock(place.at, zoneOf(place));

/** For the diagram. A report that is still to be settled stays in view even when a later one follows it. */
export function lastKnownPlaces() {
  const { occupants, places } = store.board.records;
  const latest = occupants.filter(({ place }) => place && !places.some(({ id }) => id === place.id));
  return [...places.map((place) => [`place:${place.id}`, place]), ...latest.map(({ id, place, drawn_at }) => [`occupant:${id}`, { ...place, drawn_at }])]
    .filter(([, place]) => place.drawn_at)
    .map(([key, place]) => ({
      key,
      ...place.drawn_at,
      track: place.track,
      isTrain: Boolean(store.holder(place.holder).is_train),
      isOld: isOld(place),
      isOutside: place.outside,
      label: [place.holder_name, when(place), place.outside ? "OUTSIDE" : isOld(place) && "old"].filter(Boolean).join(" · "),
      detail: `${place.holder_name}: last known at ${place.text}`,
    }));
}
