import type { Matrix } from "../linalg/matrix.js";

/**
 * An odd number of coordinates with signs, as ±(coordinate + 1) in ascending order of size, the first positive. On the
 * cube, the sum of their k(k − 1)/2 products is at least (1 − k)/2: a triangle, pentagonal or heptagonal inequality.
 */
export type Members = readonly number[];

export interface Violated {
  readonly members: Members;
  readonly violation: number;
}

/**
 * On [−1, 1]³, the three products of three signed coordinates add up to at least −1. These are the `count` triangles that
 * the moments violate most, and by more than `leastViolation`, among those that are not held already.
 */
export function worstTriangles(
  { rows: order, data }: Matrix,
  isHeld: (members: Members) => boolean,
  count: number,
  leastViolation: number,
): Violated[] {
  let found: Violated[] = [];
  let least = leastViolation;
  const note = (members: Members, violation: number): void => {
    if (isHeld(members) || found.push({ members, violation }) < 2 * count) return;
    found = worstOf(found, count);
    least = found[count - 1].violation;
  };
  for (let k = 2; k < order; k++) {
    for (let j = 1; j < k; j++) {
      const jk = data[k * order + j];
      let [toSum, toDifference] = [1 + jk + least, 1 - jk + least];
      for (let i = 0, inJ = j * order, inK = k * order; i < j; i++) {
        const [ij, ik] = [data[inJ + i], data[inK + i]];
        if (Math.abs(ij + ik) > toSum) {
          const sign = ij + ik > 0 ? -1 : 1;
          note([i + 1, sign * (j + 1), sign * (k + 1)], Math.abs(ij + ik) - 1 - jk);
        } else if (Math.abs(ij - ik) > toDifference) {
          const sign = ij - ik > 0 ? -1 : 1;
          note([i + 1, sign * (j + 1), -sign * (k + 1)], Math.abs(ij - ik) - 1 + jk);
        } else continue;
        [toSum, toDifference] = [1 + jk + least, 1 - jk + least];
      }
    }
  }
  return worstOf(found, count);
}

export function worstOf(found: Violated[], count: number): Violated[] {
  return found.sort((first, second) => second.violation - first.violation).slice(0, count);
}
