// On every other page, a dispatcher who has a desk is still shown what is waiting there, and any alarm.
import { get, reportUnlessProblem } from "../lib/api.js";
import { byId, h, put, showAlerts } from "../lib/dom.js";
import { signInLink } from "../lib/live.js";
import { isAlarm } from "./alarm.js";

const EVERY_MS = 10000;
const place = byId("away");
let mine = null;

function banner({ desk, attention }) {
  const [first, ...others] = attention.filter(isAlarm);
  return first && h("div", { class: "banner alarm" }, `${first.title}: ${first.text} `, others.length > 0 && `And ${others.length} more. `,
    h("a", { href: `/desk/?${new URLSearchParams({ desk: desk.name })}` }, `Go to the ${desk.name} desk`));
}

async function look() {
  const isMine = (desk) => desk.dispatcher === place.dataset.username;
  try {
    mine ??= (await get("desks/", { limit: 1000 })).results.filter(isMine);
    const boards = (await Promise.all(mine.map(({ name }) => get("desk/board/", { desk: name })))).filter(({ desk }) => isMine(desk));
    mine = boards.map(({ desk }) => desk);
    showAlerts(place, boards.map(banner));
    const waiting = boards.flatMap(({ attention }) => attention).length;
    put(byId("waiting"), waiting > 0 && h("span", { class: "badge caution" }, waiting, h("span", { class: "unseen" }, " waiting")));
  } catch (problem) {
    reportUnlessProblem(problem);
    showAlerts(place, h("div", { class: "banner alarm" }, problem.status === 401
      ? ["You are signed out, so your desk's alarms cannot be shown. ", signInLink()]
      : "The server does not answer, so your desk's alarms cannot be shown. Trying again…"));
  }
  if (!mine || mine.length) setTimeout(look, EVERY_MS);
}

look();
