// What the desk and the phone share of an emergency (Rule 2.10).

export const KINDS = [
  ["derailment", "Derailment"],
  ["collision", "Collision"],
  ["obstruction", "Obstruction"],
  ["washout", "Washout"],
  ["fire", "Fire"],
  ["storm", "Storm"],
  ["emergency_brake", "Emergency brake"],
  ["passed_stop", "Passed a Stop"],
  ["other", "Other"],
];

/** Who was alarmed, as a part for `drawParts`. `control(holder)` may give a button for one that has not acknowledged. */
export const alarmed = (emergency, control) => ({
  heading: "Alarmed",
  empty: "Clearpoint knows of nobody else on that track or next along it.",
  lines: emergency.alarmed.map(({ holder, holder_name: text, acknowledged_at: at, standing }) =>
    (at ? { badge: ["effect", "Acknowledged"], text, note: standing } : { badge: ["alarm", "Not acknowledged"], text, control: control?.(holder) })),
});

/** An open form makes the rest of the page deaf. A press on this button, which stays in view, must still work. */
export function alwaysPressable(control, run) {
  control.addEventListener("click", run);
  document.addEventListener("click", ({ target, clientX: x, clientY: y }) => {
    if (!target.matches("dialog")) return;
    const isOver = (element) => {
      const { left, right, top, bottom } = element.getBoundingClientRect();
      return left < x && x < right && top < y && y < bottom;
    };
    if (isOver(control) && !isOver(target)) run();
  });
}
