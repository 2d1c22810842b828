import { row, type Matrix } from "../linalg/matrix.js";
import type { Random } from "../linalg/random.js";
import { concat, maxAbs, norm, scale } from "../linalg/vector.js";
import { isBounded, pointAt, type Frame } from "../presolve/frame/frame.js";
import type { Side } from "../problem/side.js";
import { forEachTriplet } from "../problem/triplets.js";

/** Roughly where a side's feasible points lie. It guides the search, and no proof rests on it. */
export interface SamplingRegion {
  readonly centre: Float64Array;
  /** How far each variable ranges. Positive. */
  readonly spread: Float64Array;
  sample(random: Random): Float64Array;
}

/** From the frame's ball if there is one, and otherwise from each variable's limits and coefficients. */
export function regionOf(side: Side, frame: Frame | null): SamplingRegion {
  const guessed = guessRegion(side);
  if (!frame?.ball || !isBounded(frame)) return guessed;
  const widths = scale(widthsOf(frame.basis), frame.reach);
  const widest = maxAbs(widths);
  // Most of the ball is outside the limits. On them many variables would be equal, where a curved constraint may have no slope.
  const isCurved = side.constraints.some(({ isLinear }) => !isLinear);
  return {
    centre: pointAt(frame, concat([1], new Float64Array(frame.centre.length))),
    // A variable that the equalities determine must still be able to move towards them.
    spread: widths.map((width, i) => Math.max(width, 1e-3 * Math.min(widest, guessed.spread[i]))),
    sample: (random) => {
      const direction = random.normals(frame.centre.length);
      const length = frame.reach * random.uniform() ** 0.25;
      const v = pointAt(frame, concat([1], scale(direction, length / norm(direction))));
      return isCurved ? v.map((entry, i) => reflected(entry, side.lower[i], side.upper[i])) : v;
    },
  };
}

/** Mirrors a value at its limits until it is between them. */
function reflected(value: number, lower: number, upper: number): number {
  const width = upper - lower;
  if ((value >= lower && value <= upper) || !(width > 0)) return value;
  const beyond = (value < lower ? lower - value : value - upper) % (2 * width);
  const inwards = beyond > width ? 2 * width - beyond : beyond;
  return value < lower ? lower + inwards : upper - inwards;
}

function widthsOf(basis: Matrix): Float64Array {
  return Float64Array.from({ length: basis.rows - 1 }, (_, i) => norm(row(basis, i + 1).subarray(1)));
}

function guessRegion(side: Side): SamplingRegion {
  const { size, lower, upper } = side;
  const halfWidths = lower.map((low, i) => upper[i] / 2 - low / 2);
  const reaches = reachesOf(side);
  const usual = usualSize(side);
  const isBoxed = (i: number): boolean => halfWidths[i] <= reaches[i] && halfWidths[i] < Infinity;
  const centre = lower.map((low, i) => (isBoxed(i) ? low + halfWidths[i] : Math.min(Math.max(0, low), upper[i])));
  const spread = halfWidths.map((width, i) => {
    const known = Math.min(width, reaches[i]);
    return known > 0 && known < Infinity ? known : Math.max(usual, Math.abs(centre[i]));
  });
  return {
    centre,
    spread,
    sample: (random) =>
      centre.map((middle, i) => {
        if (isBoxed(i)) return middle + halfWidths[i] * (2 * random.uniform() - 1);
        const step = (spread[i] * random.normal()) / Math.sqrt(size);
        return middle + step < lower[i] || middle + step > upper[i] ? middle - step : middle + step;
      }),
  };
}

/** How far each variable can go alone before a quadratic constraint's curvature uses up its constant. */
function reachesOf({ size, constraints }: Side): Float64Array {
  const reaches = new Float64Array(size).fill(Infinity);
  for (const { isLinear, isEquality, polynomial, inner } of constraints) {
    if (isLinear || !(isEquality || polynomial.constant > 0)) continue;
    const curvatures = new Map<number, number>();
    const bend = (i: number, value: number): unknown => curvatures.set(i, (curvatures.get(i) ?? 0) + value);
    forEachTriplet(polynomial.matrix, (i, j, value) => i === j && bend(i, -value));
    forEachTriplet(inner.matrix, (_, j, value) => bend(j, value * value));
    for (const [i, curvature] of curvatures) {
      const reach = Math.sqrt(polynomial.constant / curvature);
      if (reach > 0) reaches[i] = Math.min(reaches[i], reach);
    }
  }
  return reaches;
}

/** The size that the linear equalities ask of a variable, such as a budget. */
function usualSize({ constraints }: Side): number {
  const sizes = constraints
    .filter(({ isLinear, isEquality }) => isLinear && isEquality)
    .map(({ polynomial }) => Math.abs(polynomial.constant) / maxAbs(polynomial.vector))
    .filter((size) => size < Infinity);
  return sizes.reduce((largest, size) => Math.max(largest, size), 0) || 1;
}
