import { toast } from "../../lib/dom.js";
import { recordRepair, reportTrouble, withdraw } from "../../signaling/actions.js";
import { reportPanel, toneOf } from "../../signaling/report.js";
import { OUTCOME_TONES, recordTest } from "../../signaling/testing.js";
import { people } from "../pickers.js";
import { store } from "../store.js";
import { over, reportOfLine } from "./reports.js";

function openReport(id) {
  const panel = reportPanel({ dispatches: true, people: people() });
  over(`Signal report ${id}`, panel);
  panel.refresh(id);
}

async function takeReport() {
  const report = await reportTrouble(store.subdivision.name);
  if (report) openReport(report.id);
}

async function takeTest() {
  const test = await recordTest({ people: people(), subdivision: store.subdivision.name });
  if (test?.report) openReport(test.report);
  else if (test) toast(`${test.title}: ${test.outcome.replace("_", " ")}. ${test.detail}`, OUTCOME_TONES[test.outcome]);
}

function reportActions(id) {
  const report = store.record("signal_reports", id);
  return report && [
    { label: "Duties", run: () => openReport(id) },
    report.origin && { label: `Ends with report ${report.origin}`, href: `/signals/reports/${report.origin}/` },
    !report.closed_at && !report.origin && { label: "Repair", run: () => recordRepair(report) },
    !report.closed_at && !report.origin && { label: "Withdraw", run: () => withdraw(report) },
    { label: "Print", href: `/signals/reports/${id}/record/` },
  ];
}

function lineActions(id) {
  const report = reportOfLine(id, "signal_reports");
  return report && [{ label: "Signal report", run: () => openReport(report.id) }];
}

function row(report) {
  const waiting = report.duties.filter((duty) => duty.state === "open");
  const held = report.held_signals.length ? ` Hold ${report.held_signals.join(", ")}.` : "";
  return {
    key: `signal_trouble:${report.id}`,
    number: report.id,
    tone: toneOf(report),
    name: report.title,
    title: `Report ${report.id}, ${report.subdivision}`,
    what: report.withdrawn_at ? "Withdrawn as a mistake." : report.repaired_at ? "Repaired and tested." : `Bulletin ${report.bulletin}.${held}`,
    badges: [waiting.length > 0 && ["caution", `${waiting.length} to do`]],
    details: [...(report.closed_at ? [] : report.wording), ...waiting.map((duty) => `To do: ${duty.text}`)],
  };
}

export default {
  tabs: [{ name: "Signals", rows: () => store.board.records.signal_reports.map(row), empty: "No signal trouble is reported." }],
  actions: { signal_trouble: reportActions, bulletin_line: lineActions },
  group: "Crossings and signals",
  commands: [{ label: "Signal trouble or broken rail", key: "i", run: takeReport }, { label: "Signal test", run: takeTest }],
};
