import { changeProtection, recordRepair, reissue, settle, unsettled, withdraw } from "../../crossings/actions.js";
import { callScreen } from "../../crossings/call.js";
import { BEFORE_SAVING, reportPanel, toneOf } from "../../crossings/report.js";
import { people } from "../pickers.js";
import { store } from "../store.js";
import { over, reportOfLine } from "./reports.js";

const newPanel = () => reportPanel({ dispatches: true, people: people() }, BEFORE_SAVING);

function takeCall() {
  const panel = newPanel();
  const screen = callScreen(store.subdivisions.map((each) => each.name), panel);
  over("Crossing call", panel, screen.node);
  screen.focus();
}

function openReport(report) {
  const panel = newPanel();
  over(`Crossing report ${report.id}`, panel);
  panel.show(report);
}

function reportActions(id) {
  const report = store.record("malfunctions", id);
  if (!report) return [];
  return [
    ...unsettled(report).map((doubt) => ({ label: "Settle", run: () => settle(report, doubt) })),
    report.outdated && { label: "Reissue", run: () => reissue(report) },
    { label: "Duties", run: () => openReport(report) },
    !report.closed_at && { label: "Flaggers", run: () => changeProtection(report) },
    !report.closed_at && { label: "Repair", run: () => recordRepair(report, people()) },
    !report.closed_at && { label: "Withdraw", run: () => withdraw(report) },
    { label: "Print", href: `/crossings/reports/${id}/record/` },
  ];
}

function lineActions(id) {
  const report = reportOfLine(id, "malfunctions");
  return [report && { label: "Crossing report", run: () => openReport(report) }];
}

function row(report) {
  const waiting = report.duties.filter((duty) => !duty.closed_at);
  const both = (move, passage) => `${move}: ${passage.governing_text}. Federal minimum: ${passage.federal_text}.`;
  return {
    key: `malfunction:${report.id}`,
    number: report.id,
    tone: toneOf(report),
    name: report.place,
    title: `Report ${report.id}, ${report.subdivision}`,
    what: report.closed_at ? `${report.kind_text}, now ${report.withdrawn_at ? "withdrawn" : "closed"}.` : `${report.kind_text}. ${report.instruction.governing_text}.`,
    badges: [unsettled(report).length > 0 && ["caution", "Place in doubt"], report.keeps_failing && ["alarm", "Keeps failing"], waiting.length > 0 && ["caution", `${waiting.length} to do`]],
    details: [
      ...(report.closed_at ? [] : [both("Engine first", report.instruction), both("Shoving", report.shove_instruction)]),
      ...waiting.map((duty) => `To do: ${duty.text}.`),
    ],
  };
}

export default {
  tabs: [{ name: "Crossings", rows: () => store.board.records.malfunctions.map(row), empty: "No crossing has trouble reported." }],
  actions: { malfunction: reportActions, bulletin_line: lineActions },
  group: "Crossings and signals",
  commands: [{ label: "Crossing call", key: "c", run: takeCall }],
};
