import type { Dyadic } from "../../linalg/dyadic.js";
import { monomial, monomialCount } from "../monomials.js";
import { demand } from "../rejection.js";
import { errorShare } from "../separable/rounding.js";
import { asDyadic, type Factor, type Product } from "./facts.js";
import { PolynomialBuilder, tame, type Polynomial } from "./polynomial.js";
import type { Remainder } from "./remainder.js";

/** The most terms in one sum. A few bytes can name a fact that has millions. */
const MAX_TERMS = 1e9;
/** The same in exact arithmetic, where a term counts for more as its numbers get longer. */
const MAX_EXACT_WORK = 5e7;
/** Numbers of so many bits cost as much again as short ones to add, and as much again to multiply. */
const LONG_BITS = 1500;

/** Multiplies out sums in doubles, with a bound on each coefficient's rounding error. */
export class QuickExpansion {
  private readonly sums: Float64Array;
  private readonly sizes: Float64Array;
  private readonly counts: Uint32Array;

  constructor(variables: number) {
    this.sums = new Float64Array(monomialCount(variables + 1));
    this.sizes = new Float64Array(this.sums.length);
    this.counts = new Uint32Array(this.sums.length);
  }

  /** Null if a number is out of the range in which the bound holds. */
  of(products: readonly Product[], place: string): Remainder | null {
    const { sums, sizes, counts } = this;
    demand(termsIn(products) <= MAX_TERMS, place, "the sum is too large to check");
    const first: number[] = [];
    const second: number[] = [];
    for (const { weight, left, right } of products) {
      for (let a = 0; a < left.first.length; a++) {
        const part = (typeof weight === "number" ? tame(weight) : NaN) * left.value[a];
        for (let b = 0; b < right.first.length; b++) {
          const term = part * right.value[b];
          if (term === 0) continue;
          const i = Math.max(left.first[a], right.first[b]);
          const s = otherCoordinate(left, a, right, b);
          const at = monomial(i, s);
          if (counts[at]++ === 0) {
            first.push(i);
            second.push(s);
          }
          sums[at] += term;
          sizes[at] += Math.abs(term);
        }
      }
    }
    const low: number[] = [];
    const high: number[] = [];
    for (let k = 0; k < first.length; k++) {
      const at = monomial(first[k], second[k]);
      // Each term has two products, and two coefficients that may be off by two roundings each.
      const error = errorShare(counts[at] + 6) * sizes[at];
      low.push(sums[at] - error);
      high.push(sums[at] + error);
      sums[at] = sizes[at] = counts[at] = 0;
    }
    return high.some(Number.isNaN) ? null : { first, second, low, high };
  }
}

/** The same sum, exactly. */
export function expandExactly(products: readonly Product[], place: string): Polynomial {
  const terms = termsIn(products);
  demand(terms <= MAX_EXACT_WORK, place, "the sum is too large to check exactly");
  const sum = new PolynomialBuilder();
  const exact = products.map(({ weight, left, right }) =>
    [[weight], left.exact, right.exact].map((list) => list.map(asDyadic)),
  );
  const bitsOf = (list: Dyadic[]): number =>
    list.reduce((most, { magnitude, exponent }) => Math.max(most, magnitude - exponent, Math.abs(exponent)), 0);
  const longest = exact.reduce((most, lists) => Math.max(most, ...lists.map(bitsOf)), 0) / LONG_BITS;
  demand(terms * (1 + longest + longest ** 2) <= MAX_EXACT_WORK, place, "the sum is too large to check exactly");

  products.forEach(({ left, right }, k) => {
    const [[weight], ofLeft, ofRight] = exact[k];
    if (left === right && left.degree <= 1) return sum.addSquare(weight, { first: left.first, exact: ofLeft });
    ofLeft.forEach((coefficient, a) => {
      const part = weight.times(coefficient);
      ofRight.forEach((other, b) =>
        sum.add(Math.max(left.first[a], right.first[b]), otherCoordinate(left, a, right, b), part.times(other)),
      );
    });
  });
  return sum.build();
}

/** A factor is read even if the other is 0. */
function termsIn(products: readonly Product[]): number {
  return products.reduce((count, { left, right }) => count + (left.first.length || 1) * (right.first.length || 1), 0);
}

/** The lesser coordinate of a product of two monomials whose degrees add up to at most 2. */
function otherCoordinate(left: Factor, a: number, right: Factor, b: number): number {
  return Math.min(left.first[a], right.first[b]) + left.second[a] + right.second[b];
}
