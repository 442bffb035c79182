// The mark on the plot, and the value there. It stays at its position while the view changes.

import type uPlot from "uplot";
import { type Curve, tallestNear } from "./curve";
import { part, say } from "./dom";
import { scientific } from "./notation";

const HINT = matchMedia("(hover: none)").matches
  ? "Tap the plot to read it, and drag across it to zoom."
  : "Point at the plot to read it, and drag across it to zoom.";

export class Readout {
  private curve: Curve | undefined;
  private mark: number | undefined;

  constructor(private readonly chart: uPlot) {
    chart.over.append(part("mark"));
  }

  follow(curve: Curve | undefined): void {
    this.curve = curve;
    if (!curve) this.mark = undefined;
  }

  /** The position of the point that is read, if one is in view. */
  get position(): number | undefined {
    return this.curve?.points[this.index()];
  }

  /** Marks this pixel, or a peak within `reach` pixels of it. */
  point(place: number, reach: number): void {
    if (!this.curve) return;
    const position = this.chart.posToVal(place, "x");
    const { index, isPeak } = tallestNear(this.curve, position, reach * this.pixel());
    this.mark = isPeak ? this.curve.points[index] : position;
    this.draw();
  }

  nudge(pixels: number): void {
    const [place, width] = [this.place(), this.chart.over.clientWidth];
    this.point(place === undefined ? width / 2 : Math.min(Math.max(place + pixels, 0), width), 0);
  }

  clear(): void {
    this.mark = undefined;
    this.draw();
  }

  draw(): void {
    const index = this.index();
    const [point, value] = [this.curve?.points[index], this.curve?.values[index]];
    part("mark").hidden = point === undefined;
    if (!this.curve || point === undefined || value === undefined) {
      say("readout", this.curve ? HINT : "");
      return;
    }
    const { chart, curve } = this;
    part("mark").style.left = `${chart.valToPos(point, "x")}px`;
    part("dot").style.top = `${chart.valToPos(chart.data[1]?.[index] ?? 0, "y")}px`;
    const position = Number(point.toPrecision(13));
    say("readout", `${scientific(value, 5)} ${curve.y.unit} at ${position} ${curve.x.unit}`);
  }

  private pixel(): number {
    return this.chart.posToVal(1, "x") - this.chart.posToVal(0, "x");
  }

  /** The mark's pixel, if it is in view. */
  private place(): number | undefined {
    const place = this.mark === undefined ? NaN : this.chart.valToPos(this.mark, "x");
    return place > -1 && place < this.chart.over.clientWidth + 1 ? place : undefined;
  }

  /** A pixel may hold thousands of points, and is read at the one that the eye sees. */
  private index(): number {
    if (!this.curve || this.mark === undefined || this.place() === undefined) return -1;
    return tallestNear(this.curve, this.mark, this.pixel() / 2).index;
  }
}
