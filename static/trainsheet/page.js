import { get } from "../lib/api.js";
import { offerForms } from "../lib/page.js";
import * as forms from "./forms.js";

async function readDesk() {
  const query = { desk: document.querySelector(".sheet").dataset.desk };
  const [{ holders, now }, { subdivisions }] = await Promise.all([get("desk/board/", query), get("desk/diagram/", query)]);
  const skew = new Date(now) - Date.now();
  return { holders, subdivisions, subdivision: subdivisions[0], now: () => new Date(Date.now() + skew) };
}

const onDesk = (form) => async ({ id, name }) => form(await readDesk(), id, name);

offerForms({
  stationTime: onDesk(forms.stationTime),
  onDuty: onDesk(forms.onDuty),
  engines: onDesk(forms.engines),
  weather: onDesk(forms.weather),
  unusual: onDesk(forms.unusual),
  timetable: onDesk(forms.timetable),
  limit: onDesk(forms.restateLimit),
  offDuty: onDesk(forms.offDuty),
  strike: ({ id, summary }) => forms.strike(id, summary),
});
