import { submatrix, zeros, type Matrix } from "../../../linalg/matrix.js";
import { congruence } from "../../../linalg/products.js";
import { range } from "../../../linalg/vector.js";
import { worstTriangles, type Members } from "../../triangles.js";
import type { Region } from "./region.js";
import { CUTS } from "./settings.js";

/** A triangle of three variables, by their signs, or the gap between `below` and the next value of an integer. */
export type Cut = { readonly members: Members } | { readonly variable: number; readonly below: number };

export interface WeightedCuts {
  readonly cuts: readonly Cut[];
  readonly cutWeights: Float64Array;
}

/** Every cut has this many terms in a region's centred coordinates (1, s). */
export const TERMS = 3;

/** The k-th cut is constantₖ + Σ valueₜ · s[firstₜ] · s[secondₜ] ≥ 0, over its terms t. */
export interface CutTable {
  readonly constant: Float64Array;
  readonly first: Int32Array;
  readonly second: Int32Array;
  readonly value: Float64Array;
}

export function variablesOf(cut: Cut): readonly number[] {
  return "members" in cut ? cut.members.map((member) => Math.abs(member) - 1) : [cut.variable];
}

/** No cut may have a fixed variable. */
export function tableOf({ box, places }: Region, cuts: readonly Cut[]): CutTable {
  const [first, second] = [new Int32Array(TERMS * cuts.length), new Int32Array(TERMS * cuts.length)];
  const [constant, value] = [new Float64Array(cuts.length), new Float64Array(TERMS * cuts.length)];
  cuts.forEach((cut, k) => {
    const at = TERMS * k;
    if ("members" in cut) {
      constant[k] = 1;
      for (let t = 0; t < TERMS; t++) {
        const [a, b] = [cut.members[t], cut.members[(t + 1) % TERMS]];
        first[at + t] = places[Math.abs(a) - 1];
        second[at + t] = places[Math.abs(b) - 1];
        value[at + t] = Math.sign(a * b);
      }
      return;
    }
    const { variable, below } = cut;
    const half = (box.upper[variable] - box.lower[variable]) / 2;
    const middle = box.lower[variable] - below + half;
    constant[k] = middle * (middle - 1);
    first[at] = second[at] = first[at + 1] = places[variable];
    value[at] = half * half;
    value[at + 1] = half * (2 * middle - 1);
  });
  return { constant, first, second, value };
}

/** The weighted cuts' sum, as a form in (1, s). */
export function weightedCuts(
  { constant, first, second, value }: CutTable,
  weights: Float64Array,
  order: number,
): Matrix {
  const sum = zeros(order);
  for (let k = 0; k < weights.length; k++) {
    sum.data[0] += weights[k] * constant[k];
    for (let t = TERMS * k; t < TERMS * (k + 1); t++) {
      const half = (weights[k] * value[t]) / 2;
      sum.data[first[t] * order + second[t]] += half;
      sum.data[second[t] * order + first[t]] += half;
    }
  }
  return sum;
}

export function cutsWhere({ cuts, cutWeights }: WeightedCuts, test: (cut: Cut, k: number) => boolean): WeightedCuts {
  const kept = cuts.map(test);
  return { cuts: cuts.filter((_, k) => kept[k]), cutWeights: cutWeights.filter((_, k) => kept[k]) };
}

/** Those that have a weight. */
export function bindingCuts(given: WeightedCuts): WeightedCuts {
  return cutsWhere(given, (_, k) => given.cutWeights[k] > 0);
}

/** The cuts that have a weight, and those that the moments violate most. */
export function renewedCuts(region: Region, moments: Matrix, given: WeightedCuts): WeightedCuts {
  const { kernels, centred, variables } = region;
  const { cuts: kept, cutWeights } = bindingCuts(given);
  const held = new Set(kept.map(keyOf));
  const ofCentred = congruence(kernels, moments, centred, { transpose: true });
  const gaps = violatedGaps(region, ofCentred).filter((gap) => !held.has(keyOf(gap)));
  const room = Math.min(CUTS.perRound * variables.length, CUTS.most * variables.length - kept.length);
  const triangleOf = (members: Members): Cut => ({
    members: members.map((member) => Math.sign(member) * (variables[Math.abs(member) - 1] + 1)),
  });
  const isHeld = (members: Members): boolean => held.has(keyOf(triangleOf(members)));
  const triangles =
    room > 0 ? worstTriangles(submatrix(ofCentred, range(1, centred.rows)), isHeld, room, CUTS.leastViolation) : [];
  const all = [...kept, ...gaps, ...triangles.map(({ members }) => triangleOf(members))];
  const weights = new Float64Array(all.length);
  weights.set(cutWeights);
  return { cuts: all, cutWeights: weights };
}

/** An integer's variance is at least that of the two values around its mean. With only two values, that is a product. */
function violatedGaps({ model, box, variables }: Region, { rows: order, data }: Matrix): Cut[] {
  return variables.flatMap((variable, k): Cut[] => {
    const [lower, width] = [box.lower[variable], box.upper[variable] - box.lower[variable]];
    if (!model.program.isInteger[variable] || width < 2) return [];
    const mean = data[k + 1] / data[0];
    const variance = (width / 2) ** 2 * (data[(k + 1) * (order + 1)] / data[0] - mean * mean);
    const offset = (width * (1 + mean)) / 2;
    const steps = Math.min(width - 1, Math.max(0, Math.floor(offset)));
    const isViolated = variance - (offset - steps) * (steps + 1 - offset) < -CUTS.leastGapViolation;
    return isViolated && Number.isSafeInteger(lower + steps) ? [{ variable, below: lower + steps + 0 }] : [];
  });
}

function keyOf(cut: Cut): string {
  return "members" in cut ? cut.members.join() : `${cut.variable}:${cut.below}`;
}
