import type { Matrix } from "../../linalg/matrix.js";
import { maxAbs, norm } from "../../linalg/vector.js";
import type { Condition } from "../../problem/constraint.js";
import type { Model } from "../../problem/model.js";
import type { Derivatives } from "../../problem/terms/term.js";
import type { Limits } from "./box.js";
import { Augmented } from "./multipliers.js";

/** A constraint with its place in the joint vector, and the weight that gives it a slope near 1. */
interface Scaled {
  readonly constraint: Condition;
  readonly first: number;
  readonly last: number;
  readonly weight: number;
}

/** Units for a model's variables and functions. */
export interface Scaling {
  /** Powers of two, so that a scaled limit comes back exactly. */
  readonly units: Float64Array;
  readonly objectiveWeight: number;
  readonly constraints: readonly Scaled[];
}

/** Measures each function's slope at a few typical points. */
export function measureScaling(model: Model, spread: Float64Array, samples: readonly Float64Array[]): Scaling {
  const units = spread.map((length) => 2 ** Math.round(Math.log2(length)));
  const weightOf = (gradientAt: (v: Float64Array) => Float64Array, first: number): number => {
    const slopes = samples.map((v) => gradientAt(v).map((slope, i) => slope * units[first + i]));
    const largest = Math.max(...slopes.map(maxAbs));
    const mean = slopes.reduce((sum, slope) => sum + norm(slope.map((entry) => entry / largest)), 0) / slopes.length;
    return Number.isFinite(1 / (largest * mean)) ? 1 / (largest * mean) : 1;
  };
  const objectiveWeight = weightOf((v) => {
    const gradient = new Float64Array(v.length);
    model.objective.evaluate(v, { gradient });
    return gradient;
  }, 0);
  const constraints = [model.x.constraints, model.y.constraints, model.joint].flatMap((conditions, k) => {
    const first = k === 1 ? model.x.size : 0;
    const last = k === 0 ? model.x.size : units.length;
    return conditions.map((constraint) => {
      const weight = weightOf((v) => constraint.gradientAt(v.subarray(first, last)), first);
      return { constraint, first, last, weight };
    });
  });
  return { units, objectiveWeight, constraints };
}

/** A model's augmented Lagrangian, in the scaled variables t = v / units. */
export class Lagrangian extends Augmented {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  evaluations = 0;

  constructor(
    private readonly model: Model,
    private readonly scaling: Scaling,
    penalty: number,
    limits: Limits = model.whole,
  ) {
    super(
      scaling.constraints.map(({ constraint }) => constraint.isEquality),
      penalty,
    );
    this.lower = this.scaled(limits.lower);
    this.upper = this.scaled(limits.upper);
  }

  scaled(v: Float64Array): Float64Array {
    return v.map((value, i) => value / this.scaling.units[i]);
  }

  unscaled(t: Float64Array): Float64Array {
    const v = new Float64Array(t.length);
    for (let i = 0; i < t.length; i++) v[i] = t[i] * this.scaling.units[i];
    return v;
  }

  /** The derivatives must start at 0. */
  evaluate(t: Float64Array, derivatives?: Derivatives): number {
    this.evaluations++;
    const { objectiveWeight, constraints, units } = this.scaling;
    const v = this.unscaled(t);
    let value = objectiveWeight * this.model.objective.evaluate(v, derivatives);
    const [partOfPoint, partOfGradient] = [partsOf(v), partsOf(derivatives?.gradient ?? v)];
    for (let k = 0; k < constraints.length; k++) {
      const { constraint, first, last, weight } = constraints[k];
      const own = partOfPoint(first, last);
      const level = weight * constraint.valueAt(own);
      const force = this.force(k, level);
      value += this.charge(k, level);
      if (!derivatives || (force === 0 && !constraint.isEquality)) continue;

      // In the objective's units, as everything is scaled together below.
      const pull = (-force * weight) / objectiveWeight;
      constraint.addGradient(partOfGradient(first, last), pull, own);
      if (!derivatives.hessian) continue;
      constraint.addHessian(derivatives.hessian, pull, first, own);
      addSquare(derivatives.hessian, first, this.penalty / objectiveWeight, weight, constraint.gradientAt(own));
    }

    for (let i = 0, at = 0; derivatives && i < t.length; i++) {
      const factor = objectiveWeight * units[i];
      derivatives.gradient[i] *= factor;
      const data = derivatives.hessian?.data;
      if (data) for (let j = 0; j < t.length; j++) data[at++] *= factor * units[j];
    }
    return value;
  }

  unscaledMultipliers(): Float64Array {
    const { constraints, objectiveWeight } = this.scaling;
    return this.multipliers.map((multiplier, k) => (multiplier * constraints[k].weight) / objectiveWeight);
  }

  protected levels(t: Float64Array): Float64Array {
    const { constraints } = this.scaling;
    const [partOfPoint, levels] = [partsOf(this.unscaled(t)), new Float64Array(constraints.length)];
    constraints.forEach(
      ({ constraint, first, last, weight }, k) => (levels[k] = weight * constraint.valueAt(partOfPoint(first, last))),
    );
    return levels;
  }
}

/** Neighbouring constraints read the same part of a vector, and a new view costs more than a short constraint. */
function partsOf(v: Float64Array): (first: number, last: number) => Float64Array {
  let [part, from] = [v, 0];
  return (first, last) => {
    if (first !== from || last - first !== part.length) [part, from] = [v.subarray(first, last), first];
    return part;
  };
}

/** Adds weight · (scale · v)(scale · v)'. Most constraints have few variables. */
function addSquare({ cols, data }: Matrix, first: number, weight: number, scale: number, v: Float64Array): void {
  const used: number[] = [];
  for (let i = 0; i < v.length; i++) if (v[i] !== 0) used.push(i);
  for (const i of used) {
    const [at, factor] = [(first + i) * cols + first, weight * (scale * v[i])];
    for (const j of used) data[at + j] += factor * (scale * v[j]);
  }
}
