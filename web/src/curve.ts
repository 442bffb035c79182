// A spectrum as it is plotted, and the point of it that a pixel stands for.

export interface Curve {
  points: Float64Array;
  values: Float64Array;
  x: Axis;
  y: Axis;
}

export interface Axis {
  name: string;
  unit: string;
  /** The value far from every line, if it is not 0. */
  baseline?: number;
}

/** The index of the first point at or above `position`, or else of the last. */
function indexFrom(points: Float64Array, position: number): number {
  let [low, high] = [0, points.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((points[middle] ?? 0) < position) low = middle + 1;
    else high = middle;
  }
  return low;
}

function nearestIndex(points: Float64Array, position: number): number {
  const above = indexFrom(points, position);
  const distance = (index: number) => Math.abs((points[index] ?? Infinity) - position);
  return distance(above - 1) < distance(above) ? above - 1 : above;
}

/** Among the points within `reach` of `position`, the one that is farthest from the baseline. */
export function tallestNear(
  { points, values, y: { baseline = 0 } }: Curve,
  position: number,
  reach: number,
): { index: number; isPeak: boolean } {
  const height = (index: number) => Math.abs((values[index] ?? NaN) - baseline);
  const [first, last] = [
    nearestIndex(points, position - reach),
    nearestIndex(points, position + reach),
  ];
  let index = nearestIndex(points, position);
  for (let other = first; other <= last; other++) if (height(other) > height(index)) index = other;
  return { index, isPeak: first < index && index < last };
}
