// What can be wrong, as a caller would put it: [kind, plain words, the railroad's term].
export const KINDS = [
  ["activation_failure", "No warning, or too late", "Activation failure"],
  ["partial_activation", "Only some lights or gates work", "Partial activation"],
  ["false_activation", "Warning on with no train", "False activation"],
  ["obstruction", "Vehicle or object on the track", "Trains stop short until it is clear"],
  ["disabled", "Switched off for work", "Warning system disabled"],
  ["power_off", "The power-off light is showing", "Power-off indication"],
  ["blocked_view", "Drivers cannot see trains", "Blocked view"],
  ["other", "Something else is unsafe", "Say what under Details"],
  ["not_sure", "Not sure", "Treated as an activation failure"],
];
