import type { Kernels } from "../../linalg/kernels.js";
import type { Model } from "../../problem/model.js";
import type { Point } from "../../run/point.js";
import { clamp, type Limits } from "./box.js";
import { Lagrangian, type Scaling } from "./lagrangian.js";
import { multiplierRounds } from "./multipliers.js";
import { NewtonDescent } from "./newton.js";
import { QuasiNewtonDescent } from "./quasi-newton.js";
import { restore } from "./restore.js";
import { Shaker } from "./shake.js";

export interface Descended {
  /** Null if the search found no feasible point, or gave up at the cutoff. */
  readonly point: Point | null;
  /** The local minimum's value, or an estimate if the search gave up. ∞ if it found none. */
  readonly value: number;
  /** About how many multiplications it took. */
  readonly work: number;
}

/** Above this many variables, factoring the Hessian costs more than it saves. */
const MAX_NEWTON_SIZE = 450;
/** Steps without a Hessian crawl along the valley that a higher penalty makes. */
const QUASI_NEWTON_PENALTY = 10;

/** Descends from any start to a feasible KKT point, by the method of multipliers with the limits kept exactly. It knows no integers. */
export class LocalSolver {
  constructor(
    private readonly kernels: Kernels,
    private readonly model: Model,
    private readonly scaling: Scaling,
    private readonly limits: Limits = model.whole,
  ) {}

  /** The same solver, with other limits than the model's. */
  within(limits: Limits): LocalSolver {
    return new LocalSolver(this.kernels, this.model, this.scaling, limits);
  }

  /** Gives up early on a local minimum that is clearly above `cutoff`. When stopped, it still tries to end feasible. */
  descend(start: Float64Array, firstPenalty: number, cutoff: number, shouldStop: () => boolean): Descended {
    const usesNewton = start.length <= MAX_NEWTON_SIZE;
    const penalty = usesNewton ? firstPenalty : Math.min(firstPenalty, QUASI_NEWTON_PENALTY);
    const lagrangian = new Lagrangian(this.model, this.scaling, penalty, this.limits);
    const descent = usesNewton ? new NewtonDescent(this.kernels, lagrangian) : new QuasiNewtonDescent(lagrangian);
    const t = clamp(lagrangian, lagrangian.scaled(start));
    const finish = (point: Point | null, value: number): Descended => {
      const perEvaluation = this.model.objective.cost + this.constraintCost() + (usesNewton ? t.length ** 2 : 0);
      const factoring = usesNewton ? t.length ** 3 / 60 : 50 * t.length;
      return { point, value, work: lagrangian.evaluations * (2 * perEvaluation + factoring + 10_000) };
    };

    const shaker = this.mayGetStuck() ? new Shaker(lagrangian) : null;
    for (const outcome of multiplierRounds(descent, lagrangian, t, shouldStop)) {
      shaker?.afterRound(t, outcome.distance);
      if (!(outcome.distance < 1e-4 && outcome.tolerance < 2e-4)) continue;
      const estimate = lagrangian.evaluate(t) / this.scaling.objectiveWeight;
      if (estimate > cutoff + 1e-4 / this.scaling.objectiveWeight) return finish(null, estimate);
    }
    const point = this.makeFeasible(lagrangian.unscaled(t));
    const withMultipliers = point && { ...point, multipliers: lagrangian.unscaledMultipliers() };
    return finish(withMultipliers, point?.value ?? Infinity);
  }

  /** The nearby feasible point, if there is one. Overwrites v. */
  makeFeasible(v: Float64Array): Point | null {
    const { kernels, model, limits, scaling } = this;
    // Sides that share no constraint are restored one at a time, which is cheaper.
    const sets = model.joint.length > 0 ? [model.whole] : [model.x, model.y];
    const isRestored = sets.every(({ lower, constraints }, k) => {
      const part = (all: Float64Array): Float64Array => all.subarray(k * model.x.size, k * model.x.size + lower.length);
      const set = { lower: part(limits.lower), upper: part(limits.upper), constraints };
      return restore(kernels, set, part(v), part(scaling.units));
    });
    if (!isRestored) return null;
    const value = this.model.objective.evaluate(v);
    return Number.isFinite(value) ? { v, value } : null;
  }

  /** Linear constraints hold no search back. With integers, a search that stalls has mostly been given wrong ones. */
  private mayGetStuck(): boolean {
    const { x, y, joint, integers } = this.model;
    const isCurved =
      [...x.constraints, ...y.constraints].some(({ isLinear }) => !isLinear) || joint.some(({ normal }) => !normal);
    return isCurved && integers.length === 0;
  }

  private constraintCost(): number {
    return this.scaling.constraints.reduce(
      (sum, { constraint, first, last }) => sum + constraint.cost + (last - first) + 100,
      0,
    );
  }
}
