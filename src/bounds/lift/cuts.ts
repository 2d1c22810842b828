import type { Kernels } from "../../linalg/kernels.js";
import { fromRows, row, zeros, type Matrix } from "../../linalg/matrix.js";
import { packedIndex, unpack } from "../../linalg/packed.js";
import { normalizeRows, product } from "../../linalg/products.js";
import { addScaled, range, scale } from "../../linalg/vector.js";
import { gapFact } from "../../presolve/discrete.js";
import { productOf, rowsIn, triangleOf, type Fact, type Slab } from "../../presolve/facts.js";
import type { Frame } from "../../presolve/frame/frame.js";
import { narrowed, type Values } from "../../problem/schema/values.js";

/** A fact that the moments violate, and by how much. It is built only if it is chosen. */
interface Cut {
  readonly violation: number;
  readonly build: () => Fact;
}

/** For products of factors of norm 1, triangles on the unit cube, and gaps of 1. A smaller violation is not worth a cone. */
const LEAST_VIOLATION = { product: 2e-4, triangle: 1e-3, gap: 1e-3 };
/** In multiplications. */
const MAX_SEARCH_WORK = 3e8;

/** Finds the facts about one side that the moments violate most. The moments have a row for each of its monomials. */
export class CutFinder {
  /** The products and triangles that the lift has, by their factors' numbers. */
  private readonly present: Set<string>;
  private readonly numbers = new Map<Fact, number>();
  private readonly costOfTest: number;

  constructor(
    private readonly kernels: Kernels,
    private readonly frame: Frame,
    private readonly moments: Matrix,
    facts: readonly Fact[],
  ) {
    this.present = new Set(facts.map((fact) => this.keyOf(fact)));
    this.costOfTest = moments.cols === 1 ? 10 : 3000 + 60 * moments.cols;
  }

  /** Products of two of these linear inequalities. */
  products(linear: readonly Fact[], limit: number): Fact[] {
    if (linear.length ** 2 * (this.costOfTest / 2 + this.frame.basis.cols / 10) > MAX_SEARCH_WORK) return [];
    const rows = rowsIn(this.kernels, linear, this.frame.basis);
    normalizeRows(rows);
    const cuts = linear.flatMap((a, k) => {
      const values = this.productsWith(rows, k);
      return range(0, k).flatMap((l): Cut[] => {
        const violation = this.violationOf(row(values, l));
        return violation > LEAST_VIOLATION.product ? [{ violation, build: () => productOf(a, linear[l]) }] : [];
      });
    });
    return this.choose(cuts, limit);
  }

  /** The four triangle inequalities on any three of the slabs. */
  triangles(slabs: readonly Slab[], limit: number): Fact[] {
    if (slabs.length < 3 || (2 / 3) * slabs.length ** 3 * this.costOfTest > MAX_SEARCH_WORK) return [];
    // Row i + 1 is aᵢ, scaled to run from 0 to 1, and row 0 is the constant.
    const rows = zeros(slabs.length + 1, this.frame.basis.cols);
    rows.data[0] = 1;
    const lowers = slabs.map(([lower]) => lower);
    rows.data.set(rowsIn(this.kernels, lowers, this.frame.basis).data, rows.cols);
    slabs.forEach(([a, b], i) => scale(row(rows, i + 1), 1 / (a.left.data[0] + b.left.data[0])));
    const pairs = range(0, rows.rows).map((i) => this.productsWith(rows, i).data);
    const { cols } = this.moments;

    const cuts: Cut[] = [];
    const value = new Float64Array(cols);
    const consider = (i: number, j: number, k: number, isFlipped: boolean): void => {
      for (let c = 0; c < cols; c++) {
        const [ij, ik, jk] = [pairs[i][j * cols + c], pairs[i][k * cols + c], pairs[j][k * cols + c]];
        const first = pairs[0][i * cols + c];
        value[c] = isFlipped
          ? first - ij - ik + jk
          : pairs[0][c] - first - pairs[0][j * cols + c] - pairs[0][k * cols + c] + ij + ik + jk;
      }
      const violation = this.violationOf(value);
      if (!(violation > LEAST_VIOLATION.triangle)) return;
      const [a, b] = slabs[i - 1];
      cuts.push({ violation, build: () => triangleOf([isFlipped ? [b, a] : [a, b], slabs[j - 1], slabs[k - 1]]) });
    };
    for (let i = 1; i < rows.rows; i++) {
      for (let j = 1; j < i; j++) {
        for (let k = 1; k < j; k++) {
          consider(i, j, k, false);
          consider(i, j, k, true);
          consider(j, i, k, true);
          consider(k, i, j, true);
        }
      }
    }
    return this.choose(cuts, limit);
  }

  /** That no discrete variable lies in the gap around its mean. */
  gaps(values: readonly Values[], limit: number): Fact[] {
    const { basis } = this.frame;
    const cuts = values.flatMap((own, variable): Cut[] => {
      if (own.step === 0 || own.high - own.low <= own.step) return [];
      const mean = this.productsWith(fromRows([row(basis, 0), row(basis, variable + 1)]), 0).data[this.moments.cols];
      const below = narrowed(own, null, Math.min(Math.max(mean, own.low), own.high - own.step)).high;
      const fact = gapFact(values.length, variable, own, below);
      const factors = product(this.kernels, fromRows([fact.left.data, fact.right.data]), basis);
      const violation = this.violationOf(row(this.productsWith(factors, 0), 1));
      return violation > LEAST_VIOLATION.gap ? [{ violation, build: () => fact }] : [];
    });
    return this.choose(cuts, limit);
  }

  /** Row l holds the moments of rows k and l multiplied together, times each monomial of the other side. */
  private productsWith(rows: Matrix, k: number): Matrix {
    const contracted = zeros(rows.cols, this.moments.cols);
    row(rows, k).forEach((weight, i) => {
      for (let s = 0; weight !== 0 && s < rows.cols; s++) {
        addScaled(row(contracted, s), i === s ? weight : Math.SQRT1_2 * weight, row(this.moments, packedIndex(i, s)));
      }
    });
    return product(this.kernels, rows, contracted);
  }

  private violationOf(packed: Float64Array): number {
    return packed.length === 1 ? -packed[0] : -this.kernels.eigenvalues(unpack(packed))[0];
  }

  private choose(cuts: Cut[], limit: number): Fact[] {
    const chosen: Fact[] = [];
    for (const cut of cuts.sort((first, second) => second.violation - first.violation)) {
      if (chosen.length >= limit) break;
      const fact = cut.build();
      if (!this.present.has(this.keyOf(fact))) chosen.push(fact);
    }
    return chosen;
  }

  private keyOf({ origin }: Fact): string {
    if (origin.type === "whole") return [origin.variables, origin.slopes, origin.constant].join(";");
    if (origin.type !== "product" && origin.type !== "triangle") return "";
    const numbers = origin.of.map((part) => {
      if (!this.numbers.has(part)) this.numbers.set(part, this.numbers.size);
      return this.numbers.get(part) ?? 0;
    });
    return (origin.type === "product" ? numbers.sort((a, b) => a - b) : numbers).join();
  }
}
