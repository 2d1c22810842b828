import type { Matrix } from "../../../linalg/matrix.js";
import { pack, unpack } from "../../../linalg/packed.js";
import { congruence, gramOf, normalizeRows, product } from "../../../linalg/products.js";
import { norm, scale } from "../../../linalg/vector.js";
import { ProductCone } from "../../../linalg/wasm/product-cone.js";
import { CutRows } from "./cut-rows.js";
import { tableOf } from "./cuts.js";
import { frameAt, type Frame } from "./frame.js";
import { QuadraticRows } from "./quadratic-rows.js";
import type { Multipliers, Region } from "./region.js";
import { PENALTY, SPLITTING } from "./settings.js";

/** A rough solution of a region's relaxation, in its z and in the objective's units. */
export interface Iterate extends Multipliers {
  /** Semidefinite, with about 1 first. */
  readonly moments: Matrix;
  /** The semidefinite cone's multiplier. */
  readonly remainder: Matrix;
  /** The last one that was used, or 0, and the factor on the next one. */
  readonly penalty: number;
  readonly boost: number;
}

/**
 * Douglas-Rachford splitting between the semidefinite cone and the polyhedron of all products of facts and of the
 * quadratic constraints. A few passes of Hildreth's method, from the last step's weights, stand in for that projection.
 * It works in the frame of its start, on packed matrices, with all multipliers over the penalty.
 */
export class Splitting {
  private readonly frame: Frame;
  private readonly cone: ProductCone;
  private readonly lengthsOfFacts: Float64Array;
  private readonly quadratics: QuadraticRows;
  private readonly cuts: CutRows;
  private readonly penalty: number;
  private readonly cost: Float64Array;
  /** The moments less the remainder. */
  private readonly v: Float64Array;
  private readonly moments: Float64Array;
  private readonly weights: Multipliers;
  /** What the weights add in the projection on the polyhedron. */
  private readonly pull: Float64Array;
  private readonly projected: Float64Array;
  private readonly first: { moments: Float64Array; v: Float64Array; products: Float64Array; boost: number };
  private steps = 0;

  constructor(
    private readonly region: Region,
    start: Iterate,
  ) {
    const { kernels, model, order } = region;
    const { basis, coordinates } = (this.frame = frameAt(region, start.moments));
    const inFrame = (form: Matrix): Float64Array => pack(congruence(kernels, form, basis));
    const facts = product(kernels, region.forms, basis);
    this.lengthsOfFacts = normalizeRows(facts);
    this.cone = new ProductCone(facts, gramOf(kernels, facts), region.isTied);
    const isEquality = model.quadratics.map((quadratic) => quadratic.isEquality);
    this.cuts = new CutRows(kernels, tableOf(region, start.cuts), product(kernels, region.centred, basis));
    this.quadratics = new QuadraticRows(kernels, region.quadratics.map(inFrame), isEquality);

    const [cost, remainder] = [inFrame(region.objective), inFrame(start.remainder)];
    this.moments = pack(congruence(kernels, start.moments, coordinates, { transpose: true }));
    const wanted = (start.boost * PENALTY.share * norm(remainder)) / norm(this.moments);
    this.penalty = start.penalty > 0 ? towards(start.penalty, wanted) : norm(cost.subarray(1)) / order || 1;
    this.cost = scale(cost, 1 / this.penalty);
    this.v = this.moments.map((moment, at) => moment - remainder[at] / this.penalty);
    this.weights = this.rescaled(start, 1 / this.penalty, (length) => length);
    this.pull = scale(inFrame(region.weighted(start)), 1 / this.penalty);
    this.projected = new Float64Array(cost.length);
    kernels.positivePart(this.v, this.moments, order);
    const { moments, v, weights } = this;
    this.first = { moments: moments.slice(), v: v.slice(), products: weights.products.slice(), boost: start.boost };
  }

  step(): void {
    const { v, moments, cost, pull, projected: z, weights, region } = this;
    for (let at = 1; at < v.length; at++) z[at] = 2 * moments[at] - v[at] - cost[at] + pull[at];
    z[0] = 1;
    const isFull = this.steps++ % SPLITTING.fullPeriod === 0;
    for (let pass = 0; pass < SPLITTING.passes; pass++) {
      this.cone.sweep(z, weights.products, isFull && pass === 0);
      this.quadratics.sweep(z, weights.quadratics);
    }
    this.cuts.sweep(z, weights.cutWeights);
    for (let at = 0; at < v.length; at++) {
      pull[at] = z[at] - (2 * moments[at] - v[at] - cost[at]);
      v[at] += SPLITTING.overRelaxation * (z[at] - moments[at]);
    }
    region.kernels.positivePart(v, moments, region.order);
  }

  iterate(): Iterate {
    const { region, frame, moments, v, penalty } = this;
    const remainder = moments.map((moment, at) => penalty * (moment - v[at]));
    return {
      ...this.rescaled(this.weights, penalty, (length) => 1 / length),
      moments: congruence(region.kernels, unpack(moments), frame.basis, { transpose: true }),
      remainder: congruence(region.kernels, unpack(remainder), frame.coordinates),
      penalty,
      boost: this.nextBoost(),
    };
  }

  /** The weights times `factor`, and times the scale of each of their rows' lengths. */
  private rescaled(given: Multipliers, factor: number, scaleOf: (length: number) => number): Multipliers {
    const ofFacts = this.lengthsOfFacts.map(scaleOf);
    const products = new Float64Array(given.products.length);
    for (let a = 1, at = 0; a < ofFacts.length; a++)
      for (let b = 0; b < a; b++, at++) products[at] = factor * ofFacts[a] * ofFacts[b] * given.products[at];
    return {
      products,
      quadratics: this.quadratics.lengths.map((length, k) => factor * scaleOf(length) * given.quadratics[k]),
      cuts: given.cuts,
      cutWeights: this.cuts.lengths.map((length, k) => factor * scaleOf(length) * given.cutWeights[k]),
    };
  }

  private nextBoost(): number {
    const { first, moments, v, weights } = this;
    const primal = moments.map((moment, at) => moment - first.moments[at]);
    const dual = Math.hypot(
      norm(primal.map((change, at) => change - v[at] + first.v[at])),
      norm(weights.products.map((weight, at) => weight - first.products[at])),
    );
    const boost = towards(first.boost, first.boost * Math.sqrt(dual / (PENALTY.pace * norm(primal)) || 1));
    return Math.min(PENALTY.mostBoost, Math.max(PENALTY.leastBoost, boost));
  }
}

function towards(last: number, wanted: number): number {
  return Math.min(last * PENALTY.change, Math.max(last / PENALTY.change, wanted));
}
