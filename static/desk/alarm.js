// Which items of the queue are alarms.
export { soundIfDue, soundWhile } from "../lib/sound.js";

const ALARM_URGENCY = 1;

export const isAlarm = (item) => item.urgency <= ALARM_URGENCY;
