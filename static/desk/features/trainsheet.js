import * as forms from "../../trainsheet/forms.js";
import { store } from "../store.js";

const desk = () => ({ subdivisions: store.subdivisions, subdivision: store.subdivision, holders: store.board.holders, now: store.now });
const onDuty = (id, form) => () => form(desk(), id, store.record("duties", id).employee_name);

export default {
  actions: {
    duty: (id) => [{ label: "Off duty", run: onDuty(id, forms.offDuty) }, { label: "Restate limit", run: onDuty(id, forms.restateLimit) }],
    weather: () => [{ label: "Record the weather", run: () => forms.weather(desk()) }],
  },
  group: "Train sheet",
  commands: [
    { label: "Station time", key: "r", run: () => forms.stationTime(desk()) },
    { label: "Crew on duty", run: () => forms.onDuty(desk()) },
    { label: "Engines", run: () => forms.engines(desk()) },
    { label: "Weather", run: () => forms.weather(desk()) },
    { label: "Unusual event", run: () => forms.unusual(desk()) },
  ],
};
