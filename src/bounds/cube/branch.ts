import { freeVariables } from "../../certificate/cube/cube.js";
import type { CubeSplit } from "../../certificate/cube/schema.js";
import type { Box } from "../../certificate/polyhedral/program.js";
import { submatrix } from "../../linalg/matrix.js";
import { pack, packedIndex, unpack } from "../../linalg/packed.js";
import { range } from "../../linalg/vector.js";
import type { Members } from "../triangles.js";
import { hashOf, inOrder, type SavedCliques } from "./cliques.js";
import type { Splitting, SplittingStart } from "./splitting.js";

/** A node that is ready to be split. */
export interface CubeState {
  readonly box: Box;
  readonly depth: number;
  readonly moments: Float32Array;
  /** The multipliers are over the penalty. */
  readonly remainder: Float32Array;
  readonly cliques: SavedCliques;
  readonly penalty: number;
}

/** A continuous variable is not split once its range is this share of its size. */
const NARROWEST = 1e-9;

export function stateOf(box: Box, depth: number, splitting: Splitting): CubeState {
  const { moments, cliques, penalty } = splitting;
  return {
    box,
    depth,
    moments: Float32Array.from(moments),
    remainder: Float32Array.from(splitting.remainder(), (entry) => entry / penalty),
    cliques: cliques.save(),
    penalty,
  };
}

/** Splits the variable with the largest variance, weighted by the multipliers that hold it. Null if none is left. */
export function chooseSplit(box: Box, splitting: Splitting): CubeSplit | null {
  const { isUnit, moments, cliques, penalty } = splitting;
  const remainder = splitting.remainder();
  const holds = isUnit.map((_, i) => remainder[packedIndex(i, i)] / penalty);
  cliques.list.forEach((members, k) => {
    for (const member of members) holds[Math.abs(member) - 1] += cliques.weights[k];
  });
  let [best, most]: [CubeSplit | null, number] = [null, -Infinity];
  freeVariables(box).forEach((variable, k) => {
    const [i, lower, upper] = [k + 1, box.lower[variable], box.upper[variable]];
    if (!isUnit[i] && upper - lower < NARROWEST * Math.max(-lower, upper)) return;
    const mean = Math.min(1, Math.max(-1, Math.SQRT1_2 * moments[packedIndex(i, 0)]));
    const score = holds[i] * (moments[packedIndex(i, i)] - mean * mean);
    if (!(score > most)) return;
    // Halfway from the mean to the middle, so that both halves shrink.
    const at = lower + ((upper - lower) * (1 + mean / 2)) / 2;
    [best, most] = [{ type: "halves", variable, ...(!isUnit[i] && { at }) }, score];
  });
  return best;
}

/** The parent's iterate, without the coordinate that the split has fixed, if any. */
export function startOfChild(state: CubeState, { variable, at }: CubeSplit, sign: 1 | -1): SplittingStart {
  const { penalty } = state;
  const moments = Float64Array.from(state.moments);
  const remainder = Float64Array.from(state.remainder, (entry) => penalty * entry);
  const fixed = at === undefined ? freeVariables(state.box).indexOf(variable) + 1 : null;
  const cliques = new Map<number, { members: Members; weight: number }>();
  let first = 0;
  state.cliques.sizes.forEach((size, k) => {
    const listed = Array.from(state.cliques.members.subarray(first, (first += size)));
    const members = fixed === null ? listed : withoutCoordinate(listed, fixed, sign);
    if (!members) return;
    const hash = hashOf(members);
    cliques.set(hash, { members, weight: penalty * state.cliques.weights[k] + (cliques.get(hash)?.weight ?? 0) });
  });
  return {
    moments: fixed === null ? moments : merged(moments, fixed, 0),
    remainder: fixed === null ? remainder : merged(remainder, fixed, sign),
    cliques: [...cliques.values()].map(({ members }) => members),
    weights: [...cliques.values()].map(({ weight }) => weight),
    penalty,
  };
}

/** The packed matrix without row and column i, which are added to those of the constant with this weight. */
function merged(packed: Float64Array, i: number, weight: number): Float64Array {
  const matrix = unpack(packed);
  const { rows: order, data } = matrix;
  for (let j = 0; j < order; j++) data[j] += weight * data[i * order + j];
  for (let j = 0; j < order; j++) data[j * order] += weight * data[j * order + i];
  return pack(submatrix(matrix, range(0, order).toSpliced(i, 1)));
}

/** Null if what is left is no clique, as the constant would count twice, or too few members remain. */
function withoutCoordinate(members: number[], i: number, value: 1 | -1): Members | null {
  const leaving = members.find((member) => Math.abs(member) === i + 1);
  const others = members
    .filter((member) => member !== leaving)
    .map((member) => (Math.abs(member) > i + 1 ? member - Math.sign(member) : member));
  if (leaving === undefined) return others;
  const constant = value * Math.sign(leaving);
  if (Math.abs(others[0]) !== 1) return inOrder([constant, ...others]);
  return others[0] === -constant && others.length > 3 ? inOrder(others.slice(1)) : null;
}
