// A report that a bulletin protects, such as a crossing's or a signal's, shown as it stands.
import { get, post, Problem, reportUnlessProblem } from "./api.js";
import { button, byId, callout, h, put, reconcile, showAlerts, toast } from "./dom.js";
import { note, tick } from "./fields.js";
import { ask, attempt } from "./forms.js";
import { follow, inTurn, lostBanner } from "./live.js";
import { stamp } from "./words.js";

export const control = (label, about, run) => button([label, about && h("span", { class: "unseen" }, ` ${about}`)], () => attempt(run));
export const link = (label, href) => h("a", { class: "button small", href, target: "_blank" }, label);
export const line = (words, ...rest) => h("li", null, h("span", null, words), rest);
export const titled = (title, items, empty) => [h("h3", null, title), items.length ? h("ul", { class: "checklist" }, items) : h("p", { class: "quiet" }, empty)];
export const badge = (tone, words) => h("span", { class: `badge ${tone}` }, words);

export const allOf = (items) => (items.length === 2 ? "both" : `all ${items.length}`);

/**
 * One holder's waiting notices, in one radio call and in the order given. Only those on the form are recorded as
 * acknowledged, and of them only those left ticked. One that is raised meanwhile stays in the queue.
 */
export function readTo(notices) {
  const ticks = notices.map(() => notices.length > 1 && tick("", "", { optional: true, value: true }));
  const item = (notice, index) => {
    const words = h("span", null, h("span", { class: "say long" }, notice.speech), notice.speech !== notice.text && h("span", { class: "quiet" }, notice.text));
    return h("li", null, ticks[index] ? h("label", { class: "tick" }, ticks[index].input, words) : words);
  };
  return ask({
    title: `Read to ${notices[0].holder_name}`,
    intro: notices.length > 1 && `Read ${allOf(notices)} in one call. Untick any that they do not repeat.`,
    fields: [note(h("ol", { class: "to-read" }, notices.map(item)))],
    confirm: "Repeated and acknowledged",
    async submit() {
      const heard = notices.filter((_, index) => !ticks[index] || ticks[index].read());
      if (!heard.length) throw new Problem({ status: 400, detail: "Nothing is ticked, so there is nothing to record." });
      for (const notice of heard) {
        const answer = await post(`notices/${notice.id}/acknowledge/`);
        if (answer.withdrawn_at) toast(`This changed or ended while you were reading it to ${notice.holder_name}: ${notice.text}`, "caution");
      }
    },
  });
}

export function trains(report, { dispatches }) {
  const holders = [...new Set(report.notices.map((notice) => notice.holder))];
  return titled("Trains and workers to tell", holders.map((holder) => {
    const theirs = report.notices.filter((notice) => notice.holder === holder);
    const [waiting, { holder_name: name, acknowledged_at: told }] = [theirs.filter((notice) => !notice.acknowledged_at && !notice.withdrawn_at), theirs.at(-1)];
    if (!waiting.length) return line(name, told ? badge("effect", `Told ${stamp(told, report.time_zone)}`) : badge("info", "Ended before they acknowledged it"));
    return line(name, badge("caution", "Not yet told"), dispatches && control("Read it", `to ${name}`, () => readTo(waiting)));
  }), "Nobody held that track. Each later authority over it lists the bulletin.");
}

/** Each of `parts` draws (report, user). Call `refresh` whenever something may have changed. */
export function livePanel({ path, label, style = "", parts, user, placeholder = "Loading…" }) {
  const [sections, stale] = [h("div", { class: "sections" }), h("div", { role: "alert" })];
  const node = h("section", { class: `panel padded report ${style}`, tabindex: -1, "aria-label": label }, h("p", { class: "empty" }, placeholder));
  let [id, reads] = [null, 0];

  function show(report) {
    id = report.id;
    reads++;
    if (!sections.isConnected) put(node, stale, sections);
    put(stale);
    reconcile(sections, Object.keys(parts).map((key) => ({ key, report })), ({ key }) => h("div", null, parts[key](report, user)));
  }

  const read = inTurn(async () => {
    if (!id) return;
    const [asked, mine] = [id, ++reads];
    const report = await get(`${path}/${id}/`).catch(reportUnlessProblem);
    if (mine !== reads || asked !== id) return;
    if (report) return show(report);
    put(stale, callout("alarm", "This may be out of date.", "The server did not answer. Trying again…"));
    if (!stale.isConnected) put(node, stale, sections);
    setTimeout(() => node.isConnected && mine === reads && read(), 2000);
  });

  async function refresh(wanted = id) {
    if ((id = wanted)) await read();
  }
  return { node, show, refresh };
}

/** For a panel on a page of its own, which has a `#lost` for the banner. */
export function keepLive(panel, atLeastEveryMs = 30000) {
  let [cursor, readAt] = [null, 0];
  document.addEventListener("wrote", () => panel.refresh());
  follow({
    onPulse(pulse) {
      put(byId("lost"));
      // A duty falls overdue by the clock alone, so the report is also read now and then.
      if (pulse.cursor === cursor && Date.now() - readAt < atLeastEveryMs) return;
      [cursor, readAt] = [pulse.cursor, Date.now()];
      panel.refresh();
    },
    onLost(why) {
      cursor = null;
      showAlerts(byId("lost"), lostBanner(why));
    },
  });
}
