import { monomial } from "../../certificate/monomials.js";
import type { Polynomial } from "../../certificate/polyhedral/polynomial.js";
import type { Box } from "../../certificate/polyhedral/program.js";
import type { Form } from "./blocks.js";
import type { Ranges } from "./lp/basis.js";
import { valueAt } from "./lp/row-table.js";
import { RANGES } from "./settings.js";

/** Where a box lies and how wide it is, for the variables and for the squares' forms. */
interface Frame {
  readonly centre: Float64Array;
  readonly unit: Float64Array;
  readonly forms: readonly { readonly centre: number; readonly unit: number }[];
  /** Room to work in, which is all 0 between uses. */
  readonly slopes: Float64Array;
}

/** The linear program's columns: the variables, then one for each of some products of two, and last one for each of some squares. */
export class Columns {
  /** The variables of each product, of which the first is not the lesser. */
  readonly pairs: (readonly [number, number])[] = [];
  /** For each variable, the columns of its products. */
  readonly productsOf: number[][];
  /** The linear forms whose squares have columns. Those have no limits, as only a row can be named in a proof. */
  readonly forms: Form[] = [];
  private readonly places = new Map<number, number>();

  constructor(readonly variables: number) {
    this.productsOf = Array.from({ length: variables }, () => []);
  }

  get size(): number {
    return this.firstSquare + this.forms.length;
  }

  get firstSquare(): number {
    return this.variables + this.pairs.length;
  }

  /** −1 if that product has no column. */
  of(i: number, j: number): number {
    return this.places.get(monomial(i, j)) ?? -1;
  }

  pairAt(column: number): readonly [number, number] {
    return this.pairs[column - this.variables];
  }

  add(i: number, j: number): void {
    if (this.of(i, j) >= 0) return;
    for (const variable of new Set([i, j])) this.productsOf[variable].push(this.firstSquare);
    this.places.set(monomial(i, j), this.firstSquare);
    this.pairs.push([Math.max(i, j), Math.min(i, j)]);
  }

  addProductsIn({ first, second }: Polynomial, except?: ReadonlySet<number>): void {
    second.forEach((s, k) => s > 0 && !except?.has(s - 1) && this.add(first[k] - 1, s - 1));
  }

  /** The column's value at a point. */
  exactly(column: number, v: Float64Array): number {
    if (column < this.variables) return v[column];
    if (column >= this.firstSquare) return valueAt(this.forms[column - this.firstSquare], v) ** 2;
    return v[this.pairAt(column)[0]] * v[this.pairAt(column)[1]];
  }

  /** The variables that are in a product or a square. */
  curved(): number[] {
    const inSquares = new Set(this.forms.flatMap(({ index }) => index));
    return [...this.productsOf.keys()].filter((i) => this.productsOf[i].length > 0 || inSquares.has(i));
  }

  limitsIn(box: Box): Box {
    const [lower, upper] = [new Float64Array(this.size), new Float64Array(this.size)];
    lower.set(box.lower);
    upper.set(box.upper);
    lower.fill(-Infinity, this.firstSquare);
    upper.fill(Infinity, this.firstSquare);
    this.pairs.forEach(
      ([i, j], k) => ([lower[this.variables + k], upper[this.variables + k]] = productRange(box, i, j)),
    );
    return { lower, upper };
  }

  /** `guessedUnits` stand in for 1 as the size of a variable whose limits say nothing of it. */
  rangesIn(box: Box, guessedUnits?: Float64Array): Ranges {
    const { lower, upper } = this.limitsIn(box);
    const unit = new Float64Array(this.size);
    for (let i = 0; i < this.variables; i++) unit[i] = unitOf(lower[i], upper[i], guessedUnits?.[i] ?? 1);
    this.pairs.forEach(([i, j], k) => {
      const column = this.variables + k;
      unit[column] = unitOf(lower[column], upper[column], unit[i] * unit[j]);
    });
    const centre = box.lower.map((from, i) =>
      box.upper[i] - from <= unit[i] ? (from + box.upper[i]) / 2 : Math.max(from, Math.min(0, box.upper[i])),
    );
    const forms = this.forms.map((form) => ({ centre: valueAt(form, centre), unit: lengthOf(form, unit) }));
    forms.forEach((form, k) => (unit[this.firstSquare + k] = form.unit * (form.unit + 2 * Math.abs(form.centre))));
    const frame = { centre, unit, forms, slopes: new Float64Array(this.variables) };
    return { lower, upper, unit, lengthOf: (row) => this.lengthIn(frame, row) };
  }

  /** A row's norm once it is written in the distances from the centre and their products. */
  private lengthIn({ centre, unit, forms, slopes }: Frame, { index, value }: Form): number {
    const { variables, pairs, firstSquare } = this;
    let sum = 0;
    let hasSquare = false;
    for (let k = 0; k < index.length; k++) {
      if (index[k] < variables) slopes[index[k]] += value[k];
      else if (index[k] >= firstSquare) {
        const form = this.forms[index[k] - firstSquare];
        const framed = forms[index[k] - firstSquare];
        for (let l = 0; l < form.index.length; l++)
          slopes[form.index[l]] += 2 * value[k] * framed.centre * form.value[l];
        sum += (value[k] * framed.unit ** 2) ** 2;
        hasSquare = true;
      } else {
        const pair = pairs[index[k] - variables];
        slopes[pair[0]] += value[k] * centre[pair[1]];
        slopes[pair[1]] += value[k] * centre[pair[0]];
        sum += (value[k] * unit[pair[0]] * unit[pair[1]]) ** 2;
      }
    }
    for (const column of hasSquare ? slopes.keys() : index) {
      for (let end = 0; end < 2; end++) {
        const i = column < variables ? column : pairs[column - variables][end];
        sum += (slopes[i] * unit[i]) ** 2;
        slopes[i] = 0;
      }
    }
    return Math.sqrt(sum);
  }
}

/** About how much a form varies, if each variable varies by its unit. */
export function lengthOf({ index, value }: Form, unit: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < index.length; k++) sum += (value[k] * unit[index[k]]) ** 2;
  return Math.sqrt(sum);
}

export function productRange({ lower, upper }: Box, i: number, j: number): [number, number] {
  const [a, b] = [times(lower[i], lower[j]), times(upper[i], upper[j])];
  if (i === j) return [lower[i] < 0 && upper[i] > 0 ? 0 : Math.min(a, b), Math.max(a, b)];
  const [c, d] = [times(lower[i], upper[j]), times(upper[i], lower[j])];
  return [Math.min(a, b, c, d), Math.max(a, b, c, d)];
}

/** A product of limits, in which 0 times ∞ is 0. */
export function times(a: number, b: number): number {
  return a === 0 || b === 0 ? 0 : a * b;
}

/** The width of a range, unless that says nothing of the size of the values that matter. */
function unitOf(lower: number, upper: number, usual: number): number {
  const nearest = Math.max(0, lower, -upper);
  const widest = RANGES.widest * Math.max(usual, nearest);
  if (upper - lower === Infinity) return Math.max(usual, nearest);
  return Math.min(widest, Math.max(upper - lower, RANGES.narrowest * Math.max(usual, nearest)));
}
