// The plot. uPlot draws the least and the greatest value in each pixel, so no peak is lost.

import uPlot from "uplot";
import type { Curve } from "./curve";
import { part, say } from "./dom";
import type { Range } from "./fields";
import { type Gestures, listenToKeys, listenToPointer } from "./gestures";
import { powerOfTen, rounded, scientific } from "./notation";
import { Readout } from "./readout";

/** Below this many decades under the peak, the accuracy contract is not relative. */
const DECADES = 12;

const colour = (name: string) => () => getComputedStyle(document.body).getPropertyValue(name);
const title = (name: string, unit: string) => (unit.trim() ? `${name} (${unit.trim()})` : name);

export class Plot {
  private readonly chart: uPlot;
  private readonly readout: Readout;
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
          labelFont: "14px system-ui, sans-serif",
          labelSize: 22,
          values: (_, ticks, _axis, _space, step) => ticks.map((tick) => rounded(tick, step / 10)),
        },
        {
          ...axis,
          size: (_, texts) => 20 + 7 * Math.max(3, ...(texts ?? []).map((text) => text.length)),
          values: (_, ticks, _axis, _space, step) => this.yTicks(ticks, step),
        },
      ],
      cursor: { show: false },
      hooks: { draw: [() => this.readout.draw()] },
    };
    this.chart = new uPlot(options, [[], []], holder);
    this.readout = new Readout(this.chart);
    new ResizeObserver(() => this.chart.setSize(size())).observe(holder);
    matchMedia("(prefers-color-scheme: dark)").onchange = () => this.chart.redraw();
    const gestures: Gestures = {
      point: (place, reach) => this.readout.point(place, reach),
      nudge: (pixels) => this.readout.nudge(pixels),
      select: (from, to) => this.select(from, to),
      zoom: (factor) => this.zoom(factor),
    };
    listenToPointer(this.chart.over, gestures);
    listenToKeys(holder, gestures);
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
    say("y-title", this.yLabel());
    this.readout.follow(curve);
    // At once, so that the readout never pairs this curve with the last one's scales.
    this.chart.batch(() => this.chart.setData([curve?.points ?? [], heights]));
  }

  setLogarithmic(isLogarithmic: boolean): void {
    this.isLogarithmic = isLogarithmic;
    this.show(this.curve);
  }

  /** Scales the view by `factor`. Zooming in brings the readout to the middle. */
  zoom(factor: number): void {
    const [min, max] = this.ends();
    const middle = (factor < 1 ? this.readout.position : undefined) ?? (min + max) / 2;
    this.centre(middle, factor * (max - min));
  }

  /** Moves the view by `share` of its width. */
  pan(share: number): void {
    const [min, max] = this.ends();
    this.centre((min + max) / 2 + share * (max - min), max - min);
  }

  private ends(): Range {
    const { min, max } = this.chart.scales.x ?? {};
    return [min ?? NaN, max ?? NaN];
  }

  private centre(middle: number, width: number): void {
    // A wavenumber is not negative, though one's own positions may be.
    const low = Math.max(middle - width / 2, this.curve?.x.unit ? 0 : -Infinity);
    this.view(low, low + width);
  }

  /** The points in hand are stretched at once, and finer ones follow. */
  private view(low: number, high: number): void {
    if (!this.curve) return;
    const [min, max] = [rounded(low, (high - low) / 200), rounded(high, (high - low) / 200)];
    if (!(max - min > 1e-10 * Math.abs(max))) return;
    this.chart.setScale("x", { min, max });
    this.zoomed([min, max]);
  }

  private select(from: number, to: number): void {
    this.readout.clear();
    this.view(this.chart.posToVal(from, "x"), this.chart.posToVal(to, "x"));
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
