import { CUTOFF, ONE, variableFact, variableOf } from "../../../certificate/polyhedral/facts.js";
import type { Sum } from "../../../certificate/polyhedral/schema.js";
import { addToDiagonal, applyTransposed, row, toRows } from "../../../linalg/matrix.js";
import { product } from "../../../linalg/products.js";
import { addScaled, range } from "../../../linalg/vector.js";
import { variablesOf } from "./cuts.js";
import type { Dual } from "./dual.js";
import { limitFact, unitFact, type LinearFact } from "./model.js";
import { limitsOf, type Region } from "./region.js";

type Named = Pick<LinearFact, "fact" | "end">;

/**
 * The dual as a sum of a polyhedral proof, which comes to about the cutoff less the dual's bound. Each number keeps only
 * the digits that hold the sum's change on the box to about `error`.
 */
export function sumOf(region: Region, dual: Dual, error: number): Sum {
  const { kernels, model, box, facts, elimination } = region;
  const reach = Float64Array.from([1, ...box.lower.map((lower, i) => Math.max(-lower, box.upper[i]))]);
  const sizeOf = (form: ArrayLike<number>): number => reach.reduce((sum, most, i) => sum + most * Math.abs(form[i]), 0);
  const sum = { weights: [1], facts: [CUTOFF, ONE], ends: [] as number[], gaps: [] as number[] };
  const count = dual.products.reduce((terms, weight) => terms + Number(weight !== 0), reach.length ** 2);
  const allowed = error / count;
  const add = (given: number, first: Named, second: Named, size: number): void => {
    const weight = shortened(given, allowed / size);
    if (weight === 0) return;
    sum.weights.push(weight);
    sum.facts.push(first.fact, second.fact);
    for (const { end } of [first, second]) if (end !== undefined) sum.ends.push(end + 0);
  };

  const sizes = facts.map(({ form }) => sizeOf(form));
  for (let a = 1, at = 0; a < facts.length; a++) {
    for (let b = 0; b < a; b++, at++) {
      const weight = dual.products[at];
      if (weight > 0) add(weight, facts[a], facts[b], sizes[a] * sizes[b]);
      else if (weight < 0) sum.gaps.push(-weight, variableOf(facts[a].fact), (facts[b].end as number) + 0);
    }
  }
  model.quadratics.forEach((quadratic, k) => add(dual.quadratics[k], quadratic, { fact: ONE }, Infinity));

  const triangles: number[] = [];
  dual.cuts.forEach((cut, k) => {
    if (!(dual.cutWeights[k] > 0)) return;
    if ("below" in cut) return void sum.gaps.push(dual.cutWeights[k], cut.variable, cut.below);
    // On [−1, 1]³ a triangle is half the sum of its two products, whose factors are 2/width times a limit.
    const volume = variablesOf(cut).reduce((all, i) => all * (box.upper[i] - box.lower[i]), 1);
    const weight = shortened((4 * dual.cutWeights[k]) / volume, allowed / volume);
    triangles.push(weight);
    for (const member of cut.members) {
      const [own, opposite] = ([1, -1] as const).map((side) =>
        limitFact(box, Math.abs(member) - 1, member * side > 0 ? 1 : -1),
      );
      triangles.push(own.fact, (own.end as number) + 0, (opposite.end as number) + 0);
    }
  });

  const fixed = range(0, box.lower.length).filter((i) => box.lower[i] === box.upper[i]);
  equalityMultiples(region, dual).forEach((multiple, r) => {
    const equality = elimination.equalities[r];
    const size = sizeOf(equality.form);
    if (r >= fixed.length) {
      multiple.forEach((weight, i) => add(weight, equality, { fact: i ? variableFact(i - 1) : ONE }, size * reach[i]));
      return;
    }
    // A fixed variable's two limits stand for an equality, and each needs a partner that is ≥ 0.
    const limits = [equality, limitFact(box, fixed[r], -1)];
    const addSigned = (weight: number, other: LinearFact): void =>
      add(Math.abs(weight), limits[weight > 0 ? 0 : 1], other, size * sizeOf(other.form));
    addSigned(
      box.lower.reduce((constant, lower, i) => constant + multiple[i + 1] * lower, multiple[0]),
      unitFact(box),
    );
    region.variables.forEach((i, k) => addSigned(multiple[i + 1], facts[limitsOf(k)[0]]));
  });

  const squares = toRows(product(kernels, dual.squares, elimination.coordinates)).map((form) => {
    const step = allowed / (2 * sizeOf(form));
    const square = [1, shortened(form[0], step)];
    for (let i = 1; i < form.length; i++) if (form[i] !== 0) square.push(i - 1, shortened(form[i], step / reach[i]));
    return square;
  });
  const { gaps, ...products } = sum;
  return { ...products, squares, ...(gaps.length > 0 && { gaps }), ...(triangles.length > 0 && { triangles }) };
}

/**
 * The linear forms by which to multiply the equalities, so that the Lagrangian M is what it is on their solutions. With
 * P the projection on those, M − P'MP = (I − P)'M(I + P), and the rows of I − P are the pivots' combinations.
 */
function equalityMultiples(region: Region, dual: Dual): Float64Array[] {
  const { kernels, model, elimination } = region;
  const { equalities, pivots, basis, coordinates } = elimination;
  if (pivots.length === 0) return [];
  const negated = region.weighted(dual, region.inVariables);
  addScaled(negated.data, -1, model.objective.data);
  const projection = product(kernels, basis, coordinates);
  addToDiagonal(projection, 1);
  const multiples = equalities.map(() => new Float64Array(basis.rows));
  for (const { coordinate, combination } of pivots) {
    const form = applyTransposed(projection, row(negated, coordinate));
    combination.forEach((share, r) => share !== 0 && addScaled(multiples[r], -share, form));
  }
  return multiples;
}

/** The nearest number on a decimal grid that is no wider than `step`, where doubles can hold that grid. */
function shortened(value: number, step: number): number {
  const decimals = Math.max(0, Math.ceil(-Math.log10(step)));
  const scale = POWERS_OF_TEN.at(decimals);
  return (scale && Math.abs(value) * scale < 1e15 ? Math.round(value * scale) / scale : value) + 0;
}

const POWERS_OF_TEN = range(0, 23).map((power) => Number(`1e${power}`));
