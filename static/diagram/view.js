// One subdivision as rows of track, with its overview strip, zoom and pan. It draws whatever marks it is given.
import { put, svg } from "../lib/dom.js";
import { clamp, layOut, milepost } from "./layout.js";
import { bands, flags, MOST_DENSE, shading } from "./marks.js";
import { drawOverview } from "./overview.js";
import { lastKnown } from "./places.js";
import { fittings, methods, stations, tracks } from "./plant.js";
import { circuits, signaling } from "./signals.js";

const GUTTER = 78;
const MARGIN = 22;
const LEVEL = 20;
const ROW_HEIGHT = 205;
const LEAST_FITTED_ZOOM = 0.8;

export class Diagram {
  marks = [];
  places = []; // Last known, of those on the track.
  chosen = null;
  laneNames = ["Authority", "Restrictions"];
  #views = new Map();

  /** `onPoint(name, track)` and `onMark(key)` report clicks; `onHover(text)` says what is under the pointer. */
  constructor(element, overview, { onPoint = () => {}, onMark = () => {}, onHover = () => {} } = {}) {
    Object.assign(this, { element, overview, onPoint, onMark, onHover });
    new ResizeObserver(() => this.draw()).observe(element);
    this.#listen();
  }

  show(subdivision) {
    this.layout = layOut(subdivision);
    if (!this.#views.has(subdivision.id)) this.#views.set(subdivision.id, { zoom: 1, zoomed: false, offset: -MARGIN });
    this.view = this.#views.get(subdivision.id);
    this.draw();
  }

  /** Everything is drawn in units that grow with the page's type size. */
  get #unit() {
    return parseFloat(getComputedStyle(document.documentElement).fontSize) / 14;
  }
  get #width() {
    return this.element.clientWidth / this.#unit;
  }
  get #rowSpan() {
    return Math.max(100, this.#width - GUTTER);
  }
  /** A tall screen continues the line on further rows, as long as there is line to fill them. */
  #rowsAt(zoom) {
    const fit = Math.floor(this.element.offsetHeight / this.#unit / ROW_HEIGHT);
    return clamp(Math.ceil((this.layout.width * zoom + 2 * MARGIN - 1) / this.#rowSpan), 1, fit);
  }
  get #rows() {
    return this.#rowsAt(this.view.zoom);
  }
  /** Until someone zooms, the whole line fills the rows if it is legible so. */
  get #fitted() {
    const zoom = (this.#rowSpan * this.#rowsAt(1) - 2 * MARGIN) / this.layout.width;
    return zoom >= LEAST_FITTED_ZOOM ? zoom : 1;
  }
  get #span() {
    return this.#rowSpan * this.#rows;
  }

  pan(by) {
    this.view.offset += by;
    this.draw();
  }

  zoom(factor, about = this.#span / 2) {
    const at = (this.view.offset + about) / this.view.zoom;
    Object.assign(this.view, { zoom: this.#allowed(this.view.zoom * factor), zoomed: true });
    this.view.offset = at * this.view.zoom - about;
    this.draw();
  }

  #allowed(zoom) {
    return clamp(zoom, (this.#rowSpan - 2 * MARGIN) / this.layout.width, 6);
  }

  /** Bring a stretch into view, moving only if it is not there already. */
  reveal(low, high) {
    const [left, right] = [low, high].map((position) => this.layout.x(position) * this.view.zoom);
    if (left >= this.view.offset && right <= this.view.offset + this.#span) return;
    const fits = right - left < this.#span - 4 * MARGIN;
    this.view.offset = fits ? (left + right - Math.max(this.#rowSpan, right - left + 4 * MARGIN)) / 2 : left - 2 * MARGIN;
    this.draw();
  }

  draw() {
    if (!this.layout) return;
    const { view, layout } = this;
    view.zoom = this.#allowed(view.zoomed ? view.zoom : this.#fitted);
    view.offset = clamp(view.offset, -MARGIN, layout.width * view.zoom + MARGIN - this.#span);
    put(this.element, this.#fittedRows().map((row) => this.#drawRow(row)));
    drawOverview(this.overview, { layout, marks: this.marks, places: this.places, width: this.#width, shown: [view.offset, view.offset + this.#span].map((x) => x / view.zoom) });
  }

  /** Rows are made denser, tallest first, until all fit, so that no restriction is pushed out of sight. */
  #fittedRows() {
    const rows = Array.from({ length: this.#rows }, (_, index) => this.#planRow(this.view.offset + index * this.#rowSpan, 0));
    const { offsetHeight } = this.element;
    // A panel that can grow does so before any holder's name is dropped.
    const rooms = [offsetHeight, parseFloat(getComputedStyle(this.element).maxHeight) || offsetHeight];
    for (let density = 1; density <= MOST_DENSE; density++) {
      for (const row of rows.toSorted((a, b) => b.height - a.height)) {
        if (rows.reduce((sum, each) => sum + each.height + 1, -1) <= rooms[density - 1] / this.#unit) break;
        const denser = this.#planRow(row.offset, density);
        if (denser.height < row.height) rows[rows.indexOf(row)] = denser;
      }
    }
    return rows;
  }

  #planRow(offset, density) {
    const { layout, view, marks } = this;
    const [subdivision, width] = [layout.subdivision, this.#width];
    const mainY = 44 + LEVEL * layout.above;
    const x = (position) => GUTTER + layout.x(position) * view.zoom - offset;
    const row = {
      subdivision, x, mainY,
      zoom: view.zoom,
      left: GUTTER,
      right: width,
      tracks: new Map(subdivision.tracks.map((track) => [track.id, track])),
      y: (track) => mainY + LEVEL * layout.level.get(track),
      sees: (low, high) => x(high) >= GUTTER && x(low) <= width,
      captionY: mainY + LEVEL * layout.below + (subdivision.signals?.length ? 20 : 14),
    };
    const [holds, restrictions] = ["hold", "restriction"].map((lane) => bands(row, marks.filter((mark) => mark.lane === lane), this.chosen, density));
    const places = lastKnown(row, this.places, this.chosen, density === MOST_DENSE ? 1 : Infinity);
    const placesAt = row.captionY + 20;
    const holdsAt = placesAt + places.height + 4;
    const restrictionsAt = holdsAt + holds.height + 7;
    return { ...row, offset, places, placesAt, holds, holdsAt, restrictions, restrictionsAt, height: restrictionsAt + restrictions.height + 2 };
  }

  #drawRow(row) {
    const { layout, view, marks } = this;
    const { subdivision, right: width, height, offset, mainY, holdsAt, restrictionsAt } = row;
    const side = (y, text) => svg("text", { x: 9, y, class: "minor" }, text);
    const ends = [0, this.#rowSpan].map((at) => milepost(subdivision, layout.position((offset + at) / view.zoom), 1000));
    const size = { viewBox: `0 0 ${width} ${height}`, width: width * this.#unit, height: height * this.#unit };
    const node = svg("svg", { ...size, role: "img", "aria-label": `${subdivision.name}, ${ends.join(" to ")}` },
      svg("defs", null, svg("pattern", { id: "hatch", width: 6, height: 6, patternUnits: "userSpaceOnUse", patternTransform: "rotate(45)" },
        svg("line", { x1: 0, y1: 0, x2: 0, y2: 6, class: "hatch" }))),
      tracks(row), circuits(row), stations(row), shading(row, marks), methods(row),
      fittings(row, new Set(marks.map((mark) => mark.switch))), signaling(row, marks), flags(row, marks),
      row.places.draw(row.placesAt), row.holds.draw(holdsAt), row.restrictions.draw(restrictionsAt),
      svg("rect", { width: GUTTER, height, class: "gutter" }),
      svg("line", { x1: GUTTER, x2: GUTTER, y2: height, class: "guide" }),
      svg("line", { x2: width, y1: restrictionsAt - 6, y2: restrictionsAt - 6, class: "guide" }),
      side(mainY + 3, `${subdivision.increasing} →`), row.places.height > 0 && side(row.placesAt + 12, "Last known"), side(holdsAt + 13, this.laneNames[0]), side(restrictionsAt + 13, this.laneNames[1]));
    return Object.assign(node, { offset });
  }

  /** The milepost under the pointer, to the nearest tenth. */
  #milepostAt(event) {
    const row = event.target.closest("svg");
    const x = (event.clientX - row.getBoundingClientRect().left) / this.#unit - GUTTER + row.offset;
    return milepost(this.layout.subdivision, this.layout.position(x / this.view.zoom), 100);
  }

  #under(event) {
    const { point, track, place, mark = place } = event.target.closest("[data-point], [data-track], [data-mark], [data-place]")?.dataset ?? {};
    const on = this.layout?.subdivision.tracks.find((each) => each.id === Number(track));
    return { mark, track: on, point: on ? this.#milepostAt(event) : point };
  }

  #listen() {
    const { element, overview } = this;
    let press = null;
    element.addEventListener("pointerdown", (event) => (press = event.button ? null : { x: event.clientX, ...this.#under(event) }));
    element.addEventListener("pointermove", (event) => {
      const { point, track } = this.#under(event);
      this.onHover(track ? `${point} on ${track.name}` : (point ?? ""));
      if (!press || !event.buttons || (!press.dragged && Math.abs(event.clientX - press.x) < 5)) return;
      element.setPointerCapture(event.pointerId);
      this.pan((press.x - event.clientX) / this.#unit);
      press = { x: event.clientX, dragged: true };
    });
    element.addEventListener("pointerleave", () => this.onHover(""));
    element.addEventListener("pointerup", () => {
      if (press?.point) this.onPoint(press.point, press.track);
      if (press?.mark) this.onMark(press.mark);
      press = null;
    });
    element.addEventListener("wheel", (event) => {
      const scrollsDown = element.scrollHeight > element.clientHeight && !event.deltaX && !event.shiftKey;
      if (scrollsDown && !event.ctrlKey) return;
      event.preventDefault();
      if (event.ctrlKey) this.zoom(Math.exp(-event.deltaY / 400), (event.clientX - element.getBoundingClientRect().left) / this.#unit - GUTTER);
      else this.pan(event.deltaX || event.deltaY);
    }, { passive: false });
    const centre = (event) => {
      if (!event.buttons || !this.layout) return;
      const box = overview.getBoundingClientRect();
      this.view.offset = ((event.clientX - box.left) / box.width) * this.layout.width * this.view.zoom - this.#span / 2;
      this.draw();
    };
    overview.addEventListener("pointerdown", centre);
    overview.addEventListener("pointermove", centre);
  }
}
