// What a mouse, a finger or the keys ask of the plot. Places are in pixels from its left edge.

import { part } from "./dom";

export interface Gestures {
  /** Reads the curve here, or at a peak within `reach`. */
  point(place: number, reach: number): void;
  nudge(pixels: number): void;
  select(from: number, to: number): void;
  zoom(factor: number): void;
}

/** In pixels: how far a pointer may miss a peak, or stray without dragging. */
const slack = ({ pointerType }: PointerEvent) => (pointerType === "touch" ? 10 : 3);

/** A mouse that is still for this long is pointing at something. */
const REST_MS = 250;

export function listenToPointer(area: HTMLElement, gestures: Gestures): void {
  const band = part("selection");
  area.append(band);
  let press: { id: number; start: number } | undefined;
  /** The mouse's last move, and the last one after which it rested. */
  let [latest, rest]: (PointerEvent | undefined)[] = [];

  const placeOf = ({ clientX }: PointerEvent) =>
    Math.min(Math.max(clientX - area.getBoundingClientRect().left, 0), area.clientWidth);
  const draggedSpan = (event: PointerEvent): [number, number] | undefined => {
    const [start, end] = [press?.start ?? placeOf(event), placeOf(event)];
    if (Math.abs(end - start) > slack(event)) return [Math.min(start, end), Math.max(start, end)];
  };
  const pointAt = (event: PointerEvent) => gestures.point(placeOf(event), slack(event));
  const noteRest = ({ timeStamp }: PointerEvent) => {
    if (latest && timeStamp - latest.timeStamp > REST_MS) rest = latest;
  };

  area.onpointerdown = (event) => {
    if (!event.isPrimary || event.button !== 0) return;
    press = { id: event.pointerId, start: placeOf(event) };
    area.setPointerCapture(event.pointerId);
  };
  area.onpointermove = (event) => {
    if (event.pointerId === press?.id) {
      const [from, to] = draggedSpan(event) ?? [0, 0];
      Object.assign(band.style, { left: `${from}px`, width: `${to - from}px` });
    } else if (event.pointerType !== "touch") {
      noteRest(event);
      latest = event;
      pointAt(event);
    }
  };
  area.onpointerup = (event) => {
    if (event.pointerId !== press?.id) return;
    const span = draggedSpan(event);
    if (span) gestures.select(...span);
    else pointAt(event);
    [latest, rest] = [undefined, span ? undefined : event];
  };
  // On its way to a button the mouse crosses the plot, which must not lose the line.
  area.onpointerleave = (event) => {
    noteRest(event);
    if (rest) pointAt(rest);
    latest = rest = undefined;
  };
  // After a release, and when the browser takes a touch for scrolling.
  area.onlostpointercapture = () => {
    press = undefined;
    band.style.width = "0";
  };
}

export function listenToKeys(holder: HTMLElement, gestures: Gestures): void {
  holder.onkeydown = (event) => {
    const pixels = event.shiftKey ? 20 : 1;
    const actions: Record<string, () => void> = {
      ArrowLeft: () => gestures.nudge(-pixels),
      ArrowRight: () => gestures.nudge(pixels),
      "+": () => gestures.zoom(0.5),
      "-": () => gestures.zoom(2),
    };
    const action = actions[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  };
}
