import type { CubeLeaf } from "../../certificate/cube/schema.js";
import type { Kernels } from "../../linalg/kernels.js";
import { packedIndex, unpack } from "../../linalg/packed.js";
import { dot, range } from "../../linalg/vector.js";
import type { Members } from "../triangles.js";
import { joined } from "./cliques.js";
import type { Splitting } from "./splitting.js";

/** Weights keep this many digits below the largest, which makes a proof a third as long. */
const DIGITS = { cliques: 5, diagonal: 8 };
/** The verifier's rounding errors in one row, as a share of the order times the sum of all terms. */
const MARGIN = 2e-15;

/** The splitting's multipliers, with the diagonal raised until they prove a bound. */
export class CubeDual {
  /** What the leaf proves the objective to exceed. */
  readonly bound: number;
  /** What the cliques' weights would prove with the best diagonal, about. It is not a bound. */
  readonly estimate: number;
  private readonly cliques: readonly Members[];
  private readonly weights: Float64Array;
  private readonly diagonal: Float64Array;

  /** `size` is at least the sum of the objective's absolute terms. */
  constructor(kernels: Kernels, splitting: Splitting, size: number) {
    const { order, cost, cliques, penalty, isUnit, moments } = splitting;
    this.cliques = cliques.list;
    this.weights = shortened(
      cliques.weights.map((weight) => Math.SQRT2 * penalty * weight),
      DIGITS.cliques,
      Math.round,
    );
    const constant = this.cliques.reduce((sum, { length }, k) => sum + (this.weights[k] * (length - 1)) / 2, 0);
    const remainder = cost.slice();
    cliques.addRows(remainder, this.weights, -Math.SQRT1_2);

    const wanted = splitting.remainder();
    const raises = Float64Array.from(range(0, order), (i) => {
      const at = packedIndex(i, i);
      const raise = Math.max(wanted[at] - cost[at], isUnit[i] ? -Infinity : 0);
      remainder[at] += raise;
      return raise;
    });
    this.estimate = dot(remainder, moments) - constant - raises.reduce((sum, raise) => sum + raise);

    const terms = size + order * constant + raises.reduce((sum, raise) => sum + Math.abs(raise), 0);
    const shift = MARGIN * (order + 6) * terms - kernels.eigenvalues(unpack(remainder))[0];
    const shifted = raises.map((raise, i) => Math.max(raise + shift, isUnit[i] ? -Infinity : 0));
    this.diagonal = shortened(shifted.subarray(1), DIGITS.diagonal, Math.ceil);
    this.bound = -constant - this.diagonal.reduce((sum, raise) => sum + raise, shifted[0]);
  }

  leaf(depth: number): CubeLeaf {
    const used = this.cliques.filter((_, k) => this.weights[k] > 0);
    return {
      type: "cliques",
      depth,
      diagonal: Array.from(this.diagonal, (weight) => weight + 0),
      sizes: used.map(({ length }) => length),
      members: joined(used),
      weights: Array.from(this.weights.filter((weight) => weight > 0)),
    };
  }
}

/** On a decimal grid, where the numbers' scale allows one. */
function shortened(values: Float64Array, digits: number, toWhole: (value: number) => number): Float64Array {
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const decimals = digits - Math.ceil(Math.log10(largest));
  if (!(Math.abs(decimals) < 200)) return values;
  const scale = Number(`1e${decimals}`);
  return values.map((value) => toWhole(value * scale) / scale);
}
