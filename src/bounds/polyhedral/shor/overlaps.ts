import type { Matrix } from "../../../linalg/matrix.js";

/**
 * Passes of Hildreth's method on rows of length 1, which are known only by their overlaps. That is cheap where the rows
 * are far fewer than their entries. It updates the weights, and returns their changes.
 */
export function sweepByOverlaps(
  { rows: count, data }: Matrix,
  slacks: Float64Array,
  weights: Float64Array,
  passes: number,
  isEquality: readonly boolean[] = [],
): Float64Array {
  const changes = new Float64Array(count);
  for (let pass = 0; pass < passes; pass++) {
    for (let k = 0; k < count; k++) {
      // Each slack is brought up to date only when its turn comes, from the changes so far.
      let [slack, other] = [slacks[k], 0];
      let [j, at] = [0, k * count];
      for (; j + 1 < count; j += 2, at += 2) {
        slack += data[at] * changes[j];
        other += data[at + 1] * changes[j + 1];
      }
      slack += j < count ? other + data[at] * changes[j] : other;
      const move = isEquality[k] ? -slack : Math.max(-weights[k], -slack);
      weights[k] += move;
      changes[k] += move;
    }
  }
  return changes;
}
