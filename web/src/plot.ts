// The plot. uPlot draws the least and the greatest value in each pixel, so no peak is lost.

import uPlot from "uplot";
import { part, say } from "./dom";
import type { Range } from "./fields";
import { powerOfTen, rounded, scientific } from "./notation";

export interface Curve {
  points: Float64Array;
  values: Float64Array;
  x: Axis;
  y: Axis;
}

export interface Axis {
  name: string;
  unit: string;
}

/** Below this many decades under the peak, the accuracy contract is not relative. */
const DECADES = 12;
const HINT = "Point at the plot to read it, and drag across it to zoom.";

const colour = (name: string) => () => getComputedStyle(document.body).getPropertyValue(name);
const title = (name: string, unit: string) => (unit.trim() ? `${name} (${unit.trim()})` : name);

export class Plot {
  private readonly chart: uPlot;
  private curve: Curve | undefined;
  private isLogarithmic = false;
  /** The power of ten that a linear axis is in. uPlot's ticks are for numbers of everyday size. */
  private exponent = 0;

  constructor(private readonly zoomed: (range: Range) => void) {
    const holder = part("plot");
    const size = () => ({ width: holder.clientWidth, height: holder.clientHeight });
    const axis: uPlot.Axis = {
      stroke: colour("--text"),
      grid: { stroke: colour("--rule"), width: 1 },
      ticks: { stroke: colour("--rule"), width: 1 },
      labelFont: "14px system-ui, sans-serif",
      labelSize: 22,
    };
    const options: uPlot.Options = {
      ...size(),
      padding: [12, 20, 0, 0],
      legend: { show: false },
      scales: { x: { time: false } },
      series: [{}, { stroke: colour("--accent"), width: 1.25, points: { show: false } }],
      axes: [
        {
          ...axis,
          size: 32,
          space: (_, _axis, min, max) => 20 + 7 * String(rounded(max, (max - min) / 10)).length,
          label: () => this.xLabel(),
          values: (_, ticks, _axis, _space, step) => ticks.map((tick) => rounded(tick, step / 10)),
        },
        {
          ...axis,
          size: (_, texts) => 20 + 7 * Math.max(3, ...(texts ?? []).map((text) => text.length)),
          label: () => this.yLabel(),
          values: (_, ticks, _axis, _space, step) => this.yTicks(ticks, step),
        },
      ],
      cursor: { y: false, drag: { setScale: false, dist: 4 }, bind: { dblclick: () => null } },
      hooks: { setSelect: [() => this.selected()], setCursor: [() => this.readOut()] },
    };
    this.chart = new uPlot(options, [[], []], holder);
    new ResizeObserver(() => this.chart.setSize(size())).observe(holder);
    matchMedia("(prefers-color-scheme: dark)").onchange = () => this.chart.redraw();
    holder.onkeydown = (event) => this.pressed(event);
  }

  show(curve: Curve | undefined): void {
    this.curve = curve;
    this.chart.root.style.visibility = curve ? "" : "hidden";
    const values = curve?.values ?? new Float64Array();
    const peak = values.reduce((most, value) => Math.max(most, value), 0) || 1;
    const decade = Math.floor(Math.log10(peak));
    this.exponent = Math.abs(decade) > 2 ? Math.max(decade, -300) : 0;
    const unit = 10 ** this.exponent;
    const heights = this.isLogarithmic
      ? values.map((value) => Math.max(Math.log10(Math.max(value, 0)), decade - DECADES))
      : values.map((value) => value / unit);
    this.chart.setData([curve?.points ?? [], heights]);
    this.readOut();
  }

  setLogarithmic(isLogarithmic: boolean): void {
    this.isLogarithmic = isLogarithmic;
    this.show(this.curve);
  }

  /** Scales the view by `factor` about its middle, and moves it by `shift` of its width. */
  zoom(factor: number, shift = 0): void {
    const { min, max } = this.chart.scales.x ?? {};
    if (!this.curve || min == null || max == null) return;
    const [middle, half] = [(min + max) / 2 + shift * (max - min), (factor * (max - min)) / 2];
    // A wavenumber is not negative, though one's own positions may be.
    const low = Math.max(middle - half, this.curve.x.unit ? 0 : -Infinity);
    this.view(low, low + 2 * half);
  }

  /** The points in hand are stretched at once, and finer ones follow. */
  private view(low: number, high: number): void {
    const [min, max] = [rounded(low, (high - low) / 200), rounded(high, (high - low) / 200)];
    if (!(max - min > 1e-10 * Math.abs(max))) return;
    this.chart.setScale("x", { min, max });
    this.zoomed([min, max]);
  }

  private selected(): void {
    const { left, width } = this.chart.select;
    if (width > 0 && this.curve)
      this.view(this.chart.posToVal(left, "x"), this.chart.posToVal(left + width, "x"));
    this.chart.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
  }

  private pressed(event: KeyboardEvent): void {
    const width = this.chart.over.clientWidth;
    const { left = -1 } = this.chart.cursor;
    const move = (pixels: number) => {
      const to = left < 0 ? width / 2 : left + pixels * (event.shiftKey ? 20 : 1);
      this.chart.setCursor({ left: Math.min(Math.max(to, 0), width), top: 0 });
    };
    const actions: Record<string, () => void> = {
      ArrowLeft: () => move(-1),
      ArrowRight: () => move(1),
      "+": () => this.zoom(0.5, left < 0 ? 0 : (left / width - 0.5) / 2),
      "-": () => this.zoom(2),
    };
    const action = actions[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }

  private readOut(): void {
    // uPlot calls this before its constructor returns.
    const index = this.chart?.cursor.idx ?? -1;
    const [point, value] = [this.curve?.points[index], this.curve?.values[index]];
    if (!this.curve || point === undefined || value === undefined) {
      say("readout", this.curve ? HINT : "");
      return;
    }
    const { x, y } = this.curve;
    say(
      "readout",
      `${scientific(value, 5)} ${y.unit} at ${Number(point.toPrecision(13))} ${x.unit}`,
    );
  }

  private xLabel(): string {
    return this.curve ? title(this.curve.x.name, this.curve.x.unit) : "";
  }

  private yLabel(): string {
    const scale = this.isLogarithmic || this.exponent === 0 ? "" : powerOfTen(this.exponent);
    return this.curve ? title(this.curve.y.name, `${scale} ${this.curve.y.unit}`) : "";
  }

  private yTicks(ticks: number[], step: number): string[] {
    if (!this.isLogarithmic) return ticks.map((tick) => String(rounded(tick, step / 10)));
    if (ticks.filter(Number.isInteger).length > 1) {
      return ticks.map((tick) => (Number.isInteger(tick) ? powerOfTen(tick) : ""));
    }
    const digits = Math.min(2 - Math.floor(Math.log10(step)), 15);
    return ticks.map((tick) => scientific(10 ** tick, Math.max(digits, 2)));
  }
}
