import type { Box } from "../../certificate/polyhedral/program.js";
import type { Kernels } from "../../linalg/kernels.js";
import { row as rowAt, zeros } from "../../linalg/matrix.js";
import type { Form } from "./blocks.js";
import { lengthOf, type Columns } from "./columns.js";
import type { Ranges } from "./lp/basis.js";
import { valueAt } from "./lp/row-table.js";
import type { LinearModel } from "./model.js";
import { gapRow, limitsOf, productRow, squareRow, tangentRow, type LinearFact, type Row } from "./rows.js";
import { CUTS, RANGES } from "./settings.js";

/**
 * McCormick's envelopes of these products on the box. For a square they are its secant and the tangents at its ends,
 * and for that of an integer with few values, also the chords between those.
 */
export function envelopes({ columns, program }: LinearModel, box: Box, products: Iterable<number>): Row[] {
  const rows: Row[] = [];
  const limits: (LinearFact[] | undefined)[] = [];
  for (const column of products) {
    const [i, j] = columns.pairAt(column);
    const [ofFirst, ofSecond] = [(limits[i] ??= limitsOf(box, i)), (limits[j] ??= limitsOf(box, j))];
    for (const a of ofFirst)
      for (const b of ofSecond) if (i !== j || a.fact <= b.fact) rows.push(productRow(columns, a, b));
    const steps = i === j && program.isInteger[i] ? box.upper[i] - box.lower[i] : Infinity;
    if (steps <= CUTS.fewSteps) for (let k = 0; k < steps; k++) rows.push(gapRow(columns, i, box.lower[i] + k));
  }
  return rows;
}

interface Candidate {
  /** Its violation, in the variables' units. */
  readonly depth: number;
  readonly build: () => Row;
}

/** Finds cuts that a solution of the linear program violates. */
export class Separator {
  constructor(
    private readonly kernels: Kernels,
    private readonly model: LinearModel,
  ) {}

  cutsAt(z: Float64Array, box: Box, { unit }: Ranges): Row[] {
    const forms = [
      ...this.model.convexForms,
      ...this.model.cliques.flatMap((clique) => this.concaveForms(clique, z, unit)),
    ];
    return [
      ...deepest([...this.ofSquares(z, unit), ...this.ofSquaredForms(z, unit)], Infinity),
      ...deepest(
        forms.map((form) => this.tangent(form, z, unit)),
        CUTS.formsPerRound,
      ),
      ...deepest(this.ofProducts(z, box, unit), CUTS.productsPerRound),
    ];
  }

  /** Only the products of constraints, of which there are finitely many. */
  productCutsAt(z: Float64Array, box: Box, { unit }: Ranges): Row[] {
    return deepest(this.ofProducts(z, box, unit), CUTS.productsPerRound);
  }

  private ofSquares(z: Float64Array, unit: Float64Array): Candidate[] {
    const { columns, program } = this.model;
    return columns.pairs.flatMap(([i, j], k): Candidate[] => {
      if (i !== j) return [];
      if (!program.isInteger[i]) return [this.tangent({ index: [i], value: [1] }, z, unit)];
      const below = Math.floor(z[i]);
      const depth = ((2 * below + 1) * z[i] - below * (below + 1) - z[columns.variables + k]) / unit[i] ** 2;
      return [{ depth, build: () => gapRow(columns, i, below) }];
    });
  }

  private ofSquaredForms(z: Float64Array, unit: Float64Array): Candidate[] {
    const { columns } = this.model;
    return columns.forms.map((form, k) => {
      const at = valueAt(form, z);
      const depth = (at * at - z[columns.firstSquare + k]) / lengthOf(form, unit) ** 2;
      return { depth, build: () => tangentRow(columns, k, at) };
    });
  }

  private tangent(form: Form, z: Float64Array, unit: Float64Array): Candidate {
    const { columns } = this.model;
    const at = valueAt(form, z);
    const depth = (at * at - liftedProduct(columns, form, form, z)) / lengthOf(form, unit) ** 2;
    return { depth, build: () => squareRow(columns, { index: form.index, value: form.value, constant: -at }) };
  }

  /** The directions in which the columns' values, read as second moments, have a negative variance. */
  private concaveForms(clique: readonly number[], z: Float64Array, unit: Float64Array): Form[] {
    const { columns } = this.model;
    const covariance = zeros(clique.length);
    clique.forEach((i, a) =>
      clique.forEach(
        (j, b) => (covariance.data[a * clique.length + b] = (z[columns.of(i, j)] - z[i] * z[j]) / (unit[i] * unit[j])),
      ),
    );
    const values = this.kernels.eigen(covariance);
    return [...values.keys()]
      .filter((k) => k < CUTS.formsPerClique && values[k] < -CUTS.leastDepth)
      .map((k) => {
        const kept = [...clique.keys()].filter((a) => Math.abs(rowAt(covariance, k)[a]) > CUTS.leastEntry);
        return { index: kept.map((a) => clique[a]), value: kept.map((a) => rowAt(covariance, k)[a] / unit[clique[a]]) };
      });
  }

  private ofProducts(z: Float64Array, box: Box, unit: Float64Array): Candidate[] {
    const { columns, withLimits, withRows } = this.model;
    const candidates: Candidate[] = [];
    const limits: (LinearFact[] | undefined)[] = [];
    const consider = (a: LinearFact, b: LinearFact): void => {
      const value =
        a.constant * (b.constant + valueAt(b, z)) + b.constant * valueAt(a, z) + liftedProduct(columns, a, b, z);
      if (value < 0)
        candidates.push({
          depth: -value / (lengthOf(a, unit) * lengthOf(b, unit)),
          build: () => productRow(columns, a, b),
        });
    };
    for (const [fact, i] of withLimits) for (const limit of (limits[i] ??= limitsOf(box, i))) consider(fact, limit);
    for (const [a, b] of withRows) consider(a, b);
    return candidates;
  }
}

function deepest(candidates: Candidate[], most: number): Row[] {
  return candidates
    .filter(({ depth }) => depth > CUTS.leastDepth)
    .toSorted((a, b) => b.depth - a.depth)
    .slice(0, most)
    .map(({ build }) => build())
    .filter(({ constant }) => Math.abs(constant) < RANGES.largest ** 2);
}

/** The product of two forms, with each product of variables replaced by its column's value. */
function liftedProduct(columns: Columns, a: Form, b: Form, z: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < a.index.length; k++)
    for (let l = 0; l < b.index.length; l++) sum += a.value[k] * b.value[l] * z[columns.of(a.index[k], b.index[l])];
  return sum;
}
