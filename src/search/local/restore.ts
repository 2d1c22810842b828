import type { Kernels } from "../../linalg/kernels.js";
import { applyTransposed, fromRows, view } from "../../linalg/matrix.js";
import { gramOf, ridgedFactor, solveFactored } from "../../linalg/products.js";
import { maxAbs, norm, scale } from "../../linalg/vector.js";
import type { Condition } from "../../problem/constraint.js";
import { contains, type FeasibleSet } from "../../problem/side.js";
import { clamp } from "./box.js";

/** A constraint without a slope on its boundary, such as v² ≤ 0, gains only one bit with each step. */
const MAX_STEPS = 80;

/**
 * Moves v onto the side's constraints by least-norm Gauss-Newton steps, down to rounding error if it can, and says
 * whether v is then feasible. Variables at their limits stay there, unless that fails.
 */
export function restore(kernels: Kernels, side: FeasibleSet, v: Float64Array, units: Float64Array): boolean {
  clamp(side, v);
  return [true, false].some((keepsLimits) => {
    const isAtLimit = (i: number): boolean => v[i] === side.lower[i] || v[i] === side.upper[i];
    const movable = units.map((length, i) =>
      (keepsLimits || side.lower[i] === side.upper[i]) && isAtLimit(i) ? 0 : length,
    );
    const held = new Set(side.constraints.filter((constraint) => constraint.isEquality));
    let feasible = contains(side, v, units) ? v.slice() : null;
    for (let step = 0, last = Infinity, stalls = 0; step < MAX_STEPS && stalls < (feasible ? 1 : 6); step++) {
      for (const constraint of side.constraints) if (constraint.valueAt(v) < 0) held.add(constraint);
      const move = correction(kernels, [...held], v, movable);
      const size = move ? maxAbs(move) : 0;
      if (!move || !(size > 0)) break;
      move.forEach((entry, i) => {
        v[i] += entry * movable[i];
        if (v[i] < side.lower[i] || v[i] > side.upper[i]) movable[i] = 0;
      });
      if (contains(side, clamp(side, v), units)) feasible = v.slice();
      if (size > 0.7 * last || size < 1e-15) stalls++;
      last = size;
    }
    if (feasible) v.set(feasible);
    return feasible !== null;
  });
}

/** In units of `movable`. An inequality that holds keeps its value. */
function correction(kernels: Kernels, held: Condition[], v: Float64Array, movable: Float64Array): Float64Array | null {
  const rows: Float64Array[] = [];
  const targets: number[] = [];
  for (const constraint of held) {
    const slope = constraint.gradientAt(v).map((entry, i) => entry * movable[i]);
    const largest = maxAbs(slope);
    if (!(largest > 0)) continue;
    const length = norm(scale(slope, 1 / largest));
    const value = constraint.valueAt(v);
    rows.push(scale(slope, 1 / length));
    targets.push(-(constraint.isEquality ? value : Math.min(value, 0)) / largest / length);
  }
  if (targets.every((target) => target === 0)) return null;
  const slopes = fromRows(rows, v.length);
  const gram = gramOf(kernels, slopes);
  const factor = ridgedFactor(kernels, gram, 1e-11);
  if (!factor) return null;
  return applyTransposed(slopes, solveFactored(kernels, factor, view(Float64Array.from(targets), rows.length, 1)).data);
}
