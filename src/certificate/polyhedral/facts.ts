import { Dyadic } from "../../linalg/dyadic.js";
import { demand } from "../rejection.js";
import { readExact, type Exact } from "./exact.js";
import { tame, type Polynomial } from "./polynomial.js";
import type { Box, Program } from "./program.js";
import type { Sum } from "./schema.js";

// The numbers by which a sum names its facts.
export const ONE = 0;
export const CUTOFF = 1;
export const lowerFact = (variable: number): number => 2 + 3 * variable;
export const upperFact = (variable: number): number => 3 + 3 * variable;
export const variableFact = (variable: number): number => 4 + 3 * variable;
export const rowFact = ({ size }: Program, row: number): number => 2 + 3 * size + row;
/** The variable of one of its three facts. */
export const variableOf = (fact: number): number => Math.floor((fact - 2) / 3);

/** A polynomial in u = (1, v), in which a monomial may repeat. `value` is as in `Polynomial`, but may be 0. */
export interface Factor extends Pick<Polynomial, "first" | "second" | "value" | "degree"> {
  readonly exact: readonly (Dyadic | number)[];
}

/** One term of a sum. Alone, or with the other two of its triangle, it is ≥ 0 at every feasible point of the box that beats the bound. */
export interface Product {
  readonly weight: Dyadic | number;
  readonly left: Factor;
  readonly right: Factor;
}

/** What a sum may assume: a point is feasible, lies in the box, and has an objective below `cutoff`. */
export class Facts {
  private readonly belowCutoff: Factor | null;

  constructor(
    private readonly program: Program,
    cutoff: number | null,
  ) {
    const { first, second, exact, value, degree } = program.objective;
    this.belowCutoff =
      cutoff === null
        ? null
        : {
            first: [0, ...first],
            second: [0, ...second],
            exact: [cutoff, ...exact.map((coefficient) => coefficient.negated())],
            value: [tame(cutoff), ...value.map((coefficient) => -coefficient)],
            degree,
          };
  }

  productsOf(
    { weights, facts, ends = [], squares = [], gaps = [], triangles = [] }: Sum,
    box: Box,
    place: string,
  ): Product[] {
    const unread = ends.values();
    demand(facts.length === 2 * weights.length, place, "expected two facts for each weight");
    const products = weights.map((given, k): Product => {
      const [a, b, weight] = [facts[2 * k], facts[2 * k + 1], numberOf(given, place)];
      const hasEquality = this.isEquality(a) || this.isEquality(b);
      const hasSign = signOf(weight) >= 0 && !this.isVariable(a) && !this.isVariable(b);
      demand(hasEquality || hasSign, place, "a negative weight or a bare variable needs an equality");
      const [left, right] = [this.fact(a, unread, box, place), this.fact(b, unread, box, place)];
      demand(left.degree + right.degree <= 2, place, "a product of facts has a degree above 2");
      return { weight, left, right };
    });
    demand(unread.next().done, place, "there are more ends than limits");
    for (const square of squares) products.push(this.square(square, place));
    demand(gaps.length % 3 === 0, place, "expected a weight, a variable and a whole number for each gap");
    for (let k = 0; k < gaps.length; k += 3) products.push(this.gap(gaps[k], gaps[k + 1], gaps[k + 2], place));
    demand(triangles.length % TRIANGLE === 0, place, `expected ${TRIANGLE} numbers for each triangle`);
    for (let k = 0; k < triangles.length; k += TRIANGLE)
      products.push(...this.triangle(triangles.slice(k, k + TRIANGLE), box, place));
    return products;
  }

  /** Whether the sum is above 0, and not just at least 0, by having the cutoff alone with a positive weight. */
  isStrict({ weights, facts }: Sum, place: string): boolean {
    const isCutoff = (k: number): boolean => facts[2 * k] === CUTOFF && facts[2 * k + 1] === ONE;
    return weights.some((weight, k) => isCutoff(k) && signOf(numberOf(weight, place)) > 0);
  }

  private fact(fact: number, ends: Iterator<number, undefined>, { lower, upper }: Box, place: string): Factor {
    if (fact === ONE) return UNIT;
    if (fact === CUTOFF) {
      demand(this.belowCutoff, place, "a proof of infeasibility has no cutoff");
      return this.belowCutoff;
    }
    const variable = variableOf(fact);
    if (variable >= this.program.size) {
      const row = this.program.rows.at(fact - rowFact(this.program, 0));
      demand(row, place, "there is no such fact");
      return row.polynomial;
    }
    if (this.isVariable(fact)) return affine(0, 1, variable);
    const isLower = fact === lowerFact(variable);
    const end = ends.next().value ?? NaN;
    demand(
      isLower ? end <= lower[variable] : end >= upper[variable],
      place,
      "a limit's end is missing, or cuts the box",
    );
    return isLower ? affine(-end, 1, variable) : affine(end, -1, variable);
  }

  /** weight · (constant + Σ coefficient · variable)², from that list. */
  private square(list: readonly Exact[], place: string): Product {
    demand(list.length >= 2 && list.length % 2 === 0, place, "expected a weight, a constant and pairs in a square");
    const weight = numberOf(list[0], place);
    demand(signOf(weight) >= 0, place, "a square's weight is negative");
    const [first, exact] = [[0], [numberOf(list[1], place)]];
    for (let k = 2; k < list.length; k += 2) {
      first.push(this.variable(list[k], place) + 1);
      exact.push(numberOf(list[k + 1], place));
    }
    const value = exact.map((coefficient) => (typeof coefficient === "number" ? tame(coefficient) : NaN));
    const form = { first, second: first.map(() => 0), exact, value, degree: 1 };
    return { weight, left: form, right: form };
  }

  /** weight · (v − k)(v − k − 1), as an integer does not lie between k and k + 1. */
  private gap(given: Exact, index: Exact, k: Exact, place: string): Product {
    const [weight, variable] = [numberOf(given, place), this.variable(index, place)];
    const holds = signOf(weight) >= 0 && this.program.isInteger[variable] === 1 && Number.isSafeInteger(k);
    demand(holds, place, "a gap needs a weight of at least 0, an integer variable and a whole number");
    return { weight, left: affine(-Number(k), 1, variable), right: affine(-Number(k) - 1, 1, variable) };
  }

  /**
   * weight · (abc + a'b'c'), for three limits and their opposites. As a + a' is a constant A, and so on, the cubic terms
   * cancel, and it is weight · (C · ab − B · ac' + A · b'c'). Those three are ≥ 0 only together.
   */
  private triangle([weight, ...listed]: readonly number[], box: Box, place: string): Product[] {
    demand(weight >= 0, place, "a triangle's weight is negative");
    const [a, b, c] = [0, 3, 6].map((k) => {
      const [fact, ends] = [listed[k], listed.slice(k + 1, k + 3).values()];
      const variable = this.variable(variableOf(fact), place);
      const limits = [lowerFact(variable), upperFact(variable)];
      demand(limits.includes(fact), place, "a triangle is made of limits");
      const [own, opposite] = (fact === limits[0] ? limits : limits.toReversed()).map((limit) =>
        this.fact(limit, ends, box, place),
      );
      return { own, opposite, width: asDyadic(own.exact[0]).plus(asDyadic(opposite.exact[0])) };
    });
    return [
      { weight, left: times(c.width, a.own), right: b.own },
      { weight: -weight, left: times(b.width, a.own), right: c.opposite },
      { weight, left: times(a.width, b.opposite), right: c.opposite },
    ];
  }

  private variable(index: Exact, place: string): number {
    const exists = typeof index === "number" && Number.isInteger(index) && index >= 0 && index < this.program.size;
    demand(exists, place, "there is no such variable");
    return index;
  }

  private isVariable(fact: number): boolean {
    return variableOf(fact) < this.program.size && fact > CUTOFF && fact === variableFact(variableOf(fact));
  }

  private isEquality(fact: number): boolean {
    const row = fact - rowFact(this.program, 0);
    return row >= 0 && this.program.rows.at(row)?.isEquality === true;
  }
}

/** A weight, and for each of three limits its fact, its end and the end of its opposite. */
const TRIANGLE = 10;
const UNIT: Factor = { first: [0], second: [0], exact: [1], value: [1], degree: 0 };
const LINEAR = [0, 0];

function affine(constant: number, slope: number, variable: number): Factor {
  const exact = [constant, slope];
  return { first: [0, variable + 1], second: LINEAR, exact, value: [tame(constant), slope], degree: 1 };
}

/** Each coefficient is exact before it is rounded, as the quick expansion allows for only two roundings in it. */
function times(factor: Dyadic, form: Factor): Factor {
  const exact = form.exact.map((coefficient) => factor.times(asDyadic(coefficient)));
  return { ...form, exact, value: exact.map((product) => (product.sign === 0 ? 0 : tame(product.toNumber() || NaN))) };
}

export function asDyadic(value: Dyadic | number): Dyadic {
  return typeof value === "number" ? Dyadic.of(value) : value;
}

function numberOf(given: Exact, place: string): Dyadic | number {
  return typeof given === "number" ? given : readExact(given, place);
}

function signOf(value: Dyadic | number): number {
  return value instanceof Dyadic ? value.sign : Math.sign(value);
}
