import { readTo } from "../../lib/reports.js";
import { store } from "../store.js";

export default {
  actions: {
    notice: (id) => [{ label: "Read it to them", run: () => readTo([store.record("notices", id)]) }],
  },
};
