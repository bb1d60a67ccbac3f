import { byId } from "../lib/dom.js";

/** Wires the page's zoom buttons to a diagram, and returns its keys. */
export function diagramControls(diagram) {
  const [closer, further] = [1.4, 1 / 1.4].map((factor) => () => diagram.layout && diagram.zoom(factor));
  byId("zoom-in").addEventListener("click", closer);
  byId("zoom-out").addEventListener("click", further);
  return [
    ["ArrowLeft", "Pan left", () => diagram.layout && diagram.pan(-250)],
    ["ArrowRight", "Pan right", () => diagram.layout && diagram.pan(250)],
    ["+", "Zoom in", closer],
    ["-", "Zoom out", further],
  ];
}
