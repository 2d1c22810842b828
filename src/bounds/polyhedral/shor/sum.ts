import { CUTOFF, lowerFact, ONE, upperFact, variableFact, variableOf } from "../../../certificate/polyhedral/facts.js";
import type { Sum } from "../../../certificate/polyhedral/schema.js";
import { addToDiagonal, applyTransposed, row, toRows } from "../../../linalg/matrix.js";
import { product } from "../../../linalg/products.js";
import { addScaled, concat, dot, range } from "../../../linalg/vector.js";
import { variablesOf } from "./cuts.js";
import type { Dual } from "./dual.js";
import { limitFact, type LinearFact } from "./model.js";
import { limitsOf, type Region } from "./region.js";

type Named = Pick<LinearFact, "fact" | "end">;

const POWERS_OF_TEN = range(0, 23).map((power) => Number(`1e${power}`));

/**
 * The dual as a sum of a polyhedral proof, which comes to about the cutoff less the dual's bound. Each number keeps only
 * the digits that hold the sum's change on the box to about `error`.
 */
export function sumOf(region: Region, dual: Dual, error: number): Sum {
  const count = dual.products.reduce(
    (terms, weight) => terms + Number(weight !== 0),
    (region.box.lower.length + 1) ** 2,
  );
  const writer = new SumWriter(region, error / count);
  writer.addProducts(dual);
  writer.addCuts(dual);
  writer.addEqualities(equalityMultiples(region, dual));
  const { weights, facts, ends, gaps, triangles } = writer;
  const squares = writer.squaresOf(dual);
  return {
    weights,
    facts,
    ends,
    squares,
    ...(gaps.length > 0 && { gaps }),
    ...(triangles.length > 0 && { triangles }),
  };
}

class SumWriter {
  readonly weights = [1];
  readonly facts = [CUTOFF, ONE];
  readonly ends: number[] = [];
  readonly gaps: number[] = [];
  readonly triangles: number[] = [];
  /** The largest size of each coordinate of u = (1, v) on the box. */
  private readonly reach: Float64Array;

  /** `allowed` is the error of one term. */
  constructor(
    private readonly region: Region,
    private readonly allowed: number,
  ) {
    const { lower, upper } = region.box;
    this.reach = concat(
      [1],
      lower.map((limit, i) => Math.max(-limit, upper[i])),
    );
  }

  addProducts({ products, quadratics }: Dual): void {
    const { facts, model } = this.region;
    const sizes = facts.map(({ form }) => this.sizeOf(form));
    for (let a = 1, at = 0; a < facts.length; a++) {
      for (let b = 0; b < a; b++, at++) {
        const weight = products[at];
        if (weight > 0) this.add(weight, facts[a], facts[b], sizes[a] * sizes[b]);
        // Only the limits of an integer with two values are tied, and minus their product is its gap.
        else if (weight < 0) this.gaps.push(-weight, variableOf(facts[a].fact), (facts[b].end as number) + 0);
      }
    }
    model.quadratics.forEach((quadratic, k) => this.add(quadratics[k], quadratic, { fact: ONE }, Infinity));
  }

  addCuts({ cuts, cutWeights }: Dual): void {
    const { lower, upper } = this.region.box;
    cuts.forEach((cut, k) => {
      if (!(cutWeights[k] > 0)) return;
      if ("below" in cut) {
        this.gaps.push(cutWeights[k], cut.variable, cut.below);
        return;
      }
      // On [−1, 1]³ a triangle is half the sum of its two products, whose factors are 2/width times a limit.
      const variables = variablesOf(cut);
      const volume = variables.reduce((all, i) => all * (upper[i] - lower[i]), 1);
      this.triangles.push(shortened((4 * cutWeights[k]) / volume, this.allowed / volume));
      variables.forEach((i, t) => {
        const [from, to] = [lower[i] + 0, upper[i] + 0];
        this.triangles.push(...(cut.members[t] > 0 ? [lowerFact(i), from, to] : [upperFact(i), to, from]));
      });
    });
  }

  /** A linear form for each of the elimination's equalities, to multiply it by. */
  addEqualities(multiples: readonly Float64Array[]): void {
    const { box, facts, variables, elimination } = this.region;
    multiples.forEach((multiple, r) => {
      const equality = elimination.equalities[r];
      const size = this.sizeOf(equality.form);
      if (equality.end === undefined) {
        multiple.forEach((weight, i) =>
          this.add(weight, equality, { fact: i > 0 ? variableFact(i - 1) : ONE }, size * this.reach[i]),
        );
        return;
      }
      // A fixed variable's two limits stand for an equality, and each needs a partner that is ≥ 0.
      const opposite = limitFact(box, variableOf(equality.fact), -1);
      const addSigned = (weight: number, other: LinearFact): void =>
        this.add(Math.abs(weight), weight > 0 ? equality : opposite, other, size * this.sizeOf(other.form));
      addSigned(multiple[0] + dot(box.lower, multiple.subarray(1)), facts[0]);
      variables.forEach((i, k) => addSigned(multiple[i + 1], facts[limitsOf(k)[0]]));
    });
  }

  squaresOf({ squares }: Dual): number[][] {
    const { kernels, elimination } = this.region;
    return toRows(product(kernels, squares, elimination.coordinates)).map((form) => {
      const step = this.allowed / (2 * this.sizeOf(form));
      const square = [1, shortened(form[0], step)];
      for (let i = 1; i < form.length; i++)
        if (form[i] !== 0) square.push(i - 1, shortened(form[i], step / this.reach[i]));
      return square;
    });
  }

  /** `size` is the most that the product can be on the box. */
  private add(given: number, first: Named, second: Named, size: number): void {
    const weight = shortened(given, this.allowed / size);
    if (weight === 0) return;
    this.weights.push(weight);
    this.facts.push(first.fact, second.fact);
    for (const { end } of [first, second]) if (end !== undefined) this.ends.push(end + 0);
  }

  private sizeOf(form: ArrayLike<number>): number {
    return this.reach.reduce((sum, most, i) => sum + most * Math.abs(form[i]), 0);
  }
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
