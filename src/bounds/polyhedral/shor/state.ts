import type { Box } from "../../../certificate/polyhedral/program.js";
import { addToDiagonal, view, zeros } from "../../../linalg/matrix.js";
import { pack, unpack } from "../../../linalg/packed.js";
import { congruence } from "../../../linalg/products.js";
import { pairIndex } from "../../../linalg/wasm/product-cone.js";
import { bindingCuts, cutsWhere, variablesOf } from "./cuts.js";
import type { Region } from "./region.js";
import type { Iterate } from "./splitting.js";

/** A node that is ready to be split. Its iterate is in u = (1, v) and by the facts' numbers, which every box shares. */
export interface ShorState extends Box, Pick<Iterate, "quadratics" | "cuts" | "cutWeights" | "penalty" | "boost"> {
  readonly depth: number;
  readonly widthsAtRoot: Float64Array;
  /** The best of its own and its ancestors'. */
  readonly bound: number;
  /** The moments' mean, from which a local search may start. */
  readonly guess: Float64Array;
  /** Both are packed. */
  readonly moments: Float64Array;
  readonly remainder: Float64Array;
  /** Two facts for each weight. */
  readonly pairs: Uint16Array;
  readonly weights: Float64Array;
}

/** The variance of the uniform distribution on [0, 1]. */
const UNIFORM_VARIANCE = 1 / 12;

/** The uniform distribution's moments, and no multipliers. */
export function firstIterate({ order, facts, quadratics }: Region): Iterate {
  const moments = view(new Float64Array(order * order).fill(1 / 4), order);
  addToDiagonal(moments, UNIFORM_VARIANCE);
  for (let i = 0; i < order; i++) moments.data[i] = moments.data[i * order] = i === 0 ? 1 : 1 / 2;
  return {
    moments,
    remainder: zeros(order),
    products: new Float64Array(pairIndex(facts.length, 0)),
    quadratics: new Float64Array(quadratics.length),
    cuts: [],
    cutWeights: new Float64Array(),
    penalty: 0,
    boost: 1,
  };
}

export function stateOf(
  { kernels, box, facts, elimination }: Region,
  iterate: Iterate,
  bound: number,
  parent: ShorState | null,
): ShorState {
  const { products, quadratics, penalty } = iterate;
  const moments = congruence(kernels, iterate.moments, elimination.basis, { transpose: true });
  const pairs: number[] = [];
  for (let a = 1, at = 0; a < facts.length; a++)
    for (let b = 0; b < a; b++, at++) if (products[at] !== 0) pairs.push(facts[a].fact, facts[b].fact);
  return {
    ...box,
    widthsAtRoot: parent?.widthsAtRoot ?? box.upper.map((upper, i) => upper - box.lower[i]),
    depth: parent ? parent.depth + 1 : 0,
    bound: Math.max(bound, parent?.bound ?? -Infinity),
    guess: moments.data.slice(1, moments.cols).map((entry) => entry / moments.data[0]),
    moments: pack(moments),
    remainder: pack(congruence(kernels, iterate.remainder, elimination.coordinates)),
    pairs: Uint16Array.from(pairs),
    boost: iterate.boost,
    ...bindingCuts(iterate),
    weights: products.filter((weight) => weight !== 0),
    quadratics,
    penalty,
  };
}

/** A parent's iterate, for the region of a child. */
export function iterateFrom(state: ShorState, region: Region): Iterate {
  const { kernels, facts, elimination } = region;
  const { pairs, quadratics, penalty } = state;
  const places = new Map(facts.map(({ fact }, a) => [fact, a]));
  const products = new Float64Array(pairIndex(facts.length, 0));
  state.weights.forEach((weight, k) => {
    const [a, b] = [places.get(pairs[2 * k]), places.get(pairs[2 * k + 1])];
    if (a !== undefined && b !== undefined) products[pairIndex(a, b)] = weight;
  });
  return {
    moments: congruence(kernels, unpack(state.moments), elimination.coordinates, { transpose: true }),
    remainder: congruence(kernels, unpack(state.remainder), elimination.basis),
    products,
    ...cutsWhere(state, (cut) => variablesOf(cut).every((i) => region.places[i] > 0)),
    boost: Math.sqrt(state.boost),
    quadratics,
    penalty,
  };
}
