import { row, view, zeros, type Matrix } from "../../../linalg/matrix.js";
import { dot, norm } from "../../../linalg/vector.js";
import type { Multipliers, Region } from "./region.js";
import { SHIFTS } from "./settings.js";
import type { Iterate } from "./splitting.js";

/** Multipliers with which the objective, less the weighted facts, is bound + Σ (squareₖ · z)². */
export interface Dual extends Multipliers {
  readonly bound: number;
  readonly squares: Matrix;
  /** The Lagrangian at the iterate's moments, which is near the relaxation's value long before the bound is. */
  readonly estimate: number;
  /** How much was added to the products of each variable's two limits. The next search may start from it. */
  readonly shift: number;
}

/** A convex quadratic in z = (1, s), as bound + ‖factor' · s + offsets‖². The bound is −∞ if it is not convex. */
interface Completed {
  readonly shift: number;
  readonly bound: number;
  readonly factor: Matrix;
  readonly offsets: Float64Array;
}

/**
 * The iterate's weights leave a Lagrangian that is only nearly convex. More weight on each variable's (v − l)(u − v) mends
 * that, and costs little where v is at a limit. Null if the numbers are out of range.
 */
export function dualOf(region: Region, iterate: Iterate, lastShift: number): Dual | null {
  const { order, objective, concavity } = region;
  const weighted = region.weighted(iterate).data;
  const lagrangian = objective.data.map((entry, at) => entry - weighted[at]);
  const size = norm(lagrangian) || 1;
  const best = bestShift((shift) => completed(region, lagrangian, shift), lastShift || size / order, size);
  if (!best) return null;

  const { shift, bound, factor, offsets } = best;
  const products = iterate.products.map((weight, at) => weight + shift * concavity.products[at]);
  const squares = zeros(order - 1, order);
  offsets.forEach((offset, k) => {
    const square = row(squares, k);
    square[0] = offset;
    for (let i = k; i < factor.rows; i++) square[i + 1] = factor.data[i * factor.cols + k];
  });
  const estimate = dot(lagrangian, iterate.moments.data) / iterate.moments.data[0];
  const { quadratics, cuts, cutWeights } = iterate;
  return { bound, estimate, products, quadratics, cuts, cutWeights, squares, shift };
}

function completed({ kernels, order, concavity }: Region, lagrangian: Float64Array, shift: number): Completed {
  const { data } = concavity.form;
  const [factor, offsets] = [zeros(order - 1), new Float64Array(order - 1)];
  for (let i = 1; i < order; i++) {
    offsets[i - 1] = lagrangian[i] - shift * data[i];
    for (let j = 1, from = i * order, to = (i - 1) * factor.cols - 1; j <= i; j++)
      factor.data[to + j] = lagrangian[from + j] - shift * data[from + j];
  }
  if (!kernels.cholesky(factor)) return { shift, bound: -Infinity, factor, offsets };
  kernels.solveTriangular(factor, view(offsets, order - 1, 1));
  return { shift, bound: lagrangian[0] - shift * data[0] - dot(offsets, offsets), factor, offsets };
}

/** The bound is concave in the shift, so a walk uphill finds about the best. */
function bestShift(tryShift: (shift: number) => Completed, first: number, size: number): Completed | null {
  let best = tryShift(first);
  for (let tries = 0; !Number.isFinite(best.bound); tries++) {
    if (tries === SHIFTS.mostTries) return null;
    best = tryShift(SHIFTS.ratio ** 2 * best.shift);
  }
  const start = best;
  for (const ratio of [1 / SHIFTS.ratio, SHIFTS.ratio]) {
    for (let tries = 0; tries < SHIFTS.mostTries && ratio * best.shift > SHIFTS.least * size; tries++) {
      const next = tryShift(ratio * best.shift);
      if (!(next.bound > best.bound)) break;
      best = next;
    }
    if (best !== start) break;
  }
  return best;
}
