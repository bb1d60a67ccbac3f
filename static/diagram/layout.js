// The diagram is schematic: the room between two neighbouring features grows with the square root of their distance,
// so a one-mile siding and a fifty-mile run are both legible.
const SWITCH_WIDTH = 9;

export const clamp = (value, low, high) => Math.min(Math.max(value, low), Math.max(low, high));

/** To the nearest `step` thousandths of a mile. The server's runs say where mileposts jump. */
export function milepost(subdivision, position, step = 1) {
  const run = subdivision.runs.findLast((each) => each.position <= position) ?? subdivision.runs[0];
  const miles = Math.round((run.first + position - run.position) / step) * step;
  // A run's last milepost may belong to another run, somewhere else.
  const within = Math.max(run.first, miles < run.last ? miles : (Math.ceil(run.last / step) - 1) * step);
  return `MP ${subdivision.prefix}${within / 1000}${run.suffix}`;
}

/** The position of a typed milepost, if the subdivision has it. */
export function locate(subdivision, text) {
  const [, prefix, figure, suffix] = text.toUpperCase().replace(/\s/g, "").match(/^(?:MP)?([A-Z]*)(\d+\.?\d*)([A-Z]?)$/) ?? [];
  const miles = Math.round(figure * 1000);
  const run = subdivision.runs.findLast((each) => each.suffix === suffix && each.first <= miles && miles <= each.last);
  const position = run && run.position + miles - run.first;
  return prefix === subdivision.prefix && subdivision.low <= position && position <= subdivision.high ? position : undefined;
}

function interpolate(from, to, value) {
  let low = 0;
  let high = from.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (from[middle] <= value) low = middle;
    else high = middle;
  }
  const share = Math.min(1, Math.max(0, (value - from[low]) / (from[high] - from[low])));
  return to[low] + share * (to[high] - to[low]);
}

/** The first main is level 0. Sidings go above it, other tracks below, each on the nearest level that is free. */
function levels(tracks) {
  const placed = [];
  const first = tracks.find((track) => track.kind === "main") ?? tracks[0];
  for (const track of [first, ...tracks.filter((each) => each !== first)].filter(Boolean)) {
    const step = track.kind === "siding" ? -1 : 1;
    const clash = (other) => other.spans.some((a) => track.spans.some((b) => a.low <= b.high && b.low <= a.high));
    let level = track === first ? 0 : step;
    while (placed.some(([other, at]) => at === level && clash(other))) level += step;
    placed.push([track, level]);
  }
  return new Map(placed.map(([track, level]) => [track.id, level]));
}

export function layOut(subdivision) {
  const legs = subdivision.switches.flatMap((each) => each.legs);
  const positions = [...new Set([
    subdivision.low,
    subdivision.high,
    ...[...subdivision.stations, ...subdivision.crossings].map((place) => place.position),
    ...legs.flatMap((leg) => [leg.points, leg.clearance]),
    ...subdivision.tracks.flatMap((track) => track.stretches.flatMap((stretch) => [stretch.low, stretch.high])),
  ])].sort((a, b) => a - b);
  const xs = [0];
  for (let i = 1; i < positions.length; i++) {
    const [low, high] = [positions[i - 1], positions[i]];
    const inSwitch = legs.some((leg) => Math.min(leg.points, leg.clearance) <= low && high <= Math.max(leg.points, leg.clearance));
    xs.push(xs[i - 1] + (inSwitch ? SWITCH_WIDTH : 12 + 24 * Math.sqrt((high - low) / 1000)));
  }
  const level = levels(subdivision.tracks);
  return {
    subdivision,
    level,
    above: Math.max(1, ...[...level.values()].map((each) => -each)),
    below: Math.max(1, ...level.values()),
    width: xs.at(-1),
    x: (position) => interpolate(positions, xs, position),
    position: (x) => interpolate(xs, positions, x),
  };
}

const ruler = document.createElement("canvas").getContext("2d");

export function textWidth(text, size = 12, weight = 600) {
  ruler.font = `${weight} ${size}px ${getComputedStyle(document.documentElement).fontFamily}`;
  // Tabular numerals are as wide as a zero.
  return ruler.measureText(text.replace(/\d/g, "0")).width * 1.03;
}

/** Hands out room in lanes so that nothing overlaps. `take` gives the first lane that is free there, or -1. */
export function lanes(most = Infinity) {
  const taken = [];
  return {
    count: () => taken.length,
    take(left, right) {
      let lane = taken.findIndex((spans) => spans.every(([a, b]) => right <= a + 0.01 || b <= left + 0.01));
      if (lane < 0 && taken.length < most) lane = taken.push([]) - 1;
      if (lane >= 0) taken[lane].push([left, right]);
      return lane;
    },
  };
}
