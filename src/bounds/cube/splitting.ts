import type { Kernels } from "../../linalg/kernels.js";
import type { Matrix } from "../../linalg/matrix.js";
import { pack, packedIndex } from "../../linalg/packed.js";
import { norm, scale } from "../../linalg/vector.js";
import type { Members } from "../triangles.js";
import { Cliques } from "./cliques.js";
import { SPLITTING } from "./settings.js";

/** Where a splitting starts. The multipliers are in the objective's units. */
export interface SplittingStart {
  /** Both are packed. */
  readonly moments: Float64Array;
  readonly remainder: Float64Array;
  readonly cliques: readonly Members[];
  readonly weights: readonly number[];
  readonly penalty: number;
}

/**
 * Minimises ⟨C, X⟩ by Douglas-Rachford splitting between the semidefinite cone and the polytope of the cliques and the
 * diagonal. Nothing is factored, so cliques come and go at no cost.
 */
export class Splitting {
  readonly order: number;
  readonly cost: Float64Array;
  readonly cliques = new Cliques();
  /** Packed and semidefinite, and nearly in the polytope. */
  readonly moments: Float64Array;
  penalty: number;
  private readonly v: Float64Array;
  /** What the cliques' weights add in the projection on the polytope. */
  private readonly pull: Float64Array;
  private readonly projected: Float64Array;
  private residual = Infinity;

  /** `isUnit` says which coordinates have the square 1. The others' is at most 1. */
  constructor(
    private readonly kernels: Kernels,
    form: Matrix,
    readonly isUnit: readonly boolean[],
    start: SplittingStart,
  ) {
    this.order = form.rows;
    this.cost = pack(form);
    this.penalty = start.penalty;
    this.v = start.moments.map((moment, at) => moment - start.remainder[at] / start.penalty);
    this.cliques.renew(
      start.cliques,
      start.weights.map((weight) => weight / start.penalty),
    );
    [this.moments, this.pull, this.projected] = [0, 1, 2].map(() => new Float64Array(this.v.length));
    this.cliques.addRows(this.pull, this.cliques.weights, 1);
    this.projectOnCone();
  }

  step(): void {
    const { v, moments, cost, pull, projected: z } = this;
    const pace = 1 / this.penalty;
    for (let at = 0; at < v.length; at++) z[at] = 2 * moments[at] - v[at] - pace * cost[at] + pull[at];
    for (let pass = 0; pass < SPLITTING.sweeps; pass++) this.cliques.sweep(z);
    for (let at = 0; at < v.length; at++) pull[at] = z[at] - (2 * moments[at] - v[at] - pace * cost[at]);
    this.isUnit.forEach((isUnit, i) => {
      const at = packedIndex(i, i);
      if (isUnit || z[at] > 1) z[at] = 1;
    });
    let squares = 0;
    for (let at = 0; at < v.length; at++) {
      const change = z[at] - moments[at];
      v[at] += SPLITTING.overRelaxation * change;
      squares += change * change;
    }
    this.residual = Math.sqrt(squares);
    this.projectOnCone();
  }

  /** The semidefinite multiplier, packed. */
  remainder(): Float64Array {
    return this.moments.map((moment, at) => this.penalty * (moment - this.v[at]));
  }

  /** Keeps the moments and the multipliers as they are. */
  adaptPenalty(): void {
    const { v, moments } = this;
    const wanted = (SPLITTING.penalty * norm(this.remainder())) / norm(moments);
    const shrink = Math.min(2, Math.max(0.5, this.penalty / wanted));
    if (!(shrink > 0)) return;
    for (let at = 0; at < v.length; at++) v[at] = moments[at] + shrink * (v[at] - moments[at]);
    scale(this.pull, shrink);
    scale(this.cliques.weights, shrink);
    this.penalty /= shrink;
  }

  private projectOnCone(): void {
    const { kernels, v, moments, order } = this;
    if (this.residual > SPLITTING.leastRoughResidual * order) kernels.roughPositivePart(v, moments, order);
    else kernels.positivePart(v, moments, order);
  }
}
