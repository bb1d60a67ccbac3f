import { post } from "../../lib/api.js";
import { h } from "../../lib/dom.js";
import { ask } from "../../lib/forms.js";
import { store } from "../store.js";

const tell = (notice) => ask({
  title: `Read to ${notice.holder_name}`,
  fields: [{ node: h("p", { class: "say long" }, notice.speech) }, { node: h("p", { class: "quiet" }, notice.text) }],
  confirm: "Repeated and acknowledged",
  submit: () => post(`notices/${notice.id}/acknowledge/`),
});

export default {
  actions: {
    notice: (id) => [{ label: "Read it to them", run: () => tell(store.record("notices", id)) }],
  },
};
