import type { Box } from "../../../certificate/polyhedral/program.js";
import type { Kernels } from "../../../linalg/kernels.js";
import { absolute, apply, fromRows, row, zeros, type Matrix } from "../../../linalg/matrix.js";
import { congruence, product } from "../../../linalg/products.js";
import { addScaled, dot, maxAbs, norm, range } from "../../../linalg/vector.js";
import { pairIndex } from "../../../linalg/wasm/product-cone.js";
import { tableOf, weightedCuts, type WeightedCuts } from "./cuts.js";
import { eliminate, type Elimination } from "./elimination.js";
import { limitFact, unitFact, type DenseModel, type LinearFact } from "./model.js";

const NOISE = 1e-12;

/** The weights of the products of a region's facts, by `pairIndex`, of the quadratic constraints and of the cuts. */
export interface Multipliers extends WeightedCuts {
  readonly products: Float64Array;
  readonly quadratics: Float64Array;
}

/** The linear facts, the quadratic constraints and the cuts' coordinates (1, s), in one system of coordinates. */
export interface Forms {
  readonly forms: Matrix;
  readonly quadratics: readonly Matrix[];
  readonly centred: Matrix;
}

/** The places among a region's facts of its k-th variable's lower and upper limit. */
export function limitsOf(k: number): [number, number] {
  return [2 * k + 1, 2 * k + 2];
}

/** A model on one box, in the coordinates z of its elimination. */
export class Region implements Forms {
  readonly elimination: Elimination;
  /** Those that are not fixed. */
  readonly variables: readonly number[];
  /** 1, the variables' limits, and the linear inequalities. */
  readonly facts: readonly LinearFact[];
  readonly forms: Matrix;
  readonly centred: Matrix;
  /** Each variable's row of `centred`, or 0 if it is fixed. */
  readonly places: Int32Array;
  /** The same forms in u = (1, v). */
  readonly inVariables: Forms;
  /** About how much each fact varies over the box. */
  readonly widths: Float64Array;
  /** Marks the upper limit of each integer that has two values, as the product of its limits is 0. */
  readonly isTied: Int32Array;
  readonly objective: Matrix;
  readonly quadratics: readonly Matrix[];
  /** Σ (v − l)(u − v)/(u − l)² over the variables, which is strictly concave, as weights and as a form. */
  readonly concavity: { readonly products: Float64Array; readonly form: Matrix };
  readonly box: Box;

  constructor(
    readonly kernels: Kernels,
    readonly model: DenseModel,
    { lower, upper }: Box,
  ) {
    const box = (this.box = { lower, upper });
    const { basis } = (this.elimination = eliminate(box, model.equalities));
    this.variables = range(0, lower.length).filter((i) => lower[i] < upper[i]);
    const limits = this.variables.flatMap((i) => [limitFact(box, i, 1), limitFact(box, i, -1)]);
    this.facts = [unitFact(box), ...limits, ...model.inequalities];
    this.inVariables = {
      forms: fromRows(this.facts.map(({ form }) => form)),
      quadratics: model.quadratics.map(({ form }) => form),
      centred: centredForms(box, this.variables),
    };
    this.forms = product(kernels, this.inVariables.forms, basis);
    this.centred = product(kernels, this.inVariables.centred, basis);
    this.places = new Int32Array(lower.length);
    this.variables.forEach((i, k) => (this.places[i] = k + 1));
    this.widths = Float64Array.from(
      this.facts,
      ({ form }) => norm(lower.map((limit, i) => form[i + 1] * (upper[i] - limit))) || 1,
    );
    this.widths.forEach((width, a) => a > 0 && dropNoise(row(this.forms, a), width));
    this.isTied = new Int32Array(this.facts.length);
    const products = new Float64Array(pairIndex(this.facts.length, 0));
    this.variables.forEach((i, k) => {
      const [[ofLower, ofUpper], width] = [limitsOf(k), upper[i] - lower[i]];
      if (width === 1) this.isTied[ofUpper] = model.program.isInteger[i];
      products[pairIndex(ofUpper, ofLower)] = 1 / width ** 2;
    });
    this.concavity = {
      products,
      form: weightedProducts(kernels, this.forms, products),
    };
    this.objective = congruence(kernels, model.objective, basis);
    this.quadratics = model.quadratics.map(({ form }) => congruence(kernels, form, basis));
    const reach = Float64Array.from(range(0, basis.rows), (i) => maxAbs(row(basis, i)));
    model.quadratics.forEach(({ form }, k) =>
      dropNoise(this.quadratics[k].data, dot(reach, apply(absolute(form), reach))),
    );
  }

  get order(): number {
    return this.objective.rows;
  }

  /** The sum of the weighted facts, in z unless the forms are given in other coordinates. */
  weighted(multipliers: Multipliers, { forms, quadratics, centred }: Forms = this): Matrix {
    const { kernels } = this;
    const sum = weightedProducts(kernels, forms, multipliers.products);
    multipliers.quadratics.forEach((weight, k) => weight !== 0 && addScaled(sum.data, weight, quadratics[k].data));
    if (multipliers.cuts.length === 0) return sum;
    const ofCuts = weightedCuts(tableOf(this, multipliers.cuts), multipliers.cutWeights, centred.rows);
    addScaled(sum.data, 1, congruence(kernels, ofCuts, centred).data);
    return sum;
  }
}

/** Of a fact that the equalities make constant, only rounding errors are left to vary. They would pass for a direction. */
function dropNoise(form: Float64Array, size: number): void {
  if (maxAbs(form.subarray(1)) < NOISE * size) form.fill(0, Math.abs(form[0]) < NOISE * size ? 0 : 1);
}

function weightedProducts(kernels: Kernels, forms: Matrix, products: Float64Array): Matrix {
  const count = forms.rows;
  const weights = zeros(count);
  for (let a = 1, at = 0; a < count; a++) {
    for (let b = 0; b < a; b++, at++)
      if (products[at] !== 0) weights.data[a * count + b] = weights.data[b * count + a] = products[at] / 2;
  }
  return congruence(kernels, weights, forms);
}

/** (1, s) in u, where s maps each of these variables' ranges to [−1, 1]. */
function centredForms({ lower, upper }: Box, variables: readonly number[]): Matrix {
  const forms = zeros(variables.length + 1, lower.length + 1);
  forms.data[0] = 1;
  variables.forEach((i, k) => {
    const [form, width] = [row(forms, k + 1), upper[i] - lower[i]];
    [form[0], form[i + 1]] = [-(lower[i] + upper[i]) / width, 2 / width];
  });
  return forms;
}

/** The mean square of each linear form under these moments, which rounding must not make negative. */
export function meanSquares(kernels: Kernels, forms: Matrix, moments: Matrix): number[] {
  const images = product(kernels, forms, moments);
  return range(0, forms.rows).map((a) => Math.max(0, dot(row(images, a), row(forms, a))));
}
