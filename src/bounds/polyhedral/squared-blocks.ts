import { monomial } from "../../certificate/monomials.js";
import type { Polynomial } from "../../certificate/polyhedral/polynomial.js";
import type { Box, Program } from "../../certificate/polyhedral/program.js";
import type { Kernels } from "../../linalg/kernels.js";
import { copy } from "../../linalg/matrix.js";
import { blocksOf, type Block, type Form } from "./blocks.js";
import { SQUARING } from "./settings.js";

/** A convex block of a polynomial, which is about `sign` times the sum of the forms' squares. */
export interface SquaredBlock {
  readonly polynomial: Polynomial;
  readonly variables: readonly number[];
  readonly sign: number;
  readonly forms: readonly Form[];
}

/** The blocks that get a column for each square, and none for their products. None, unless that saves most columns. */
export function squaredBlocks(kernels: Kernels, program: Program): SquaredBlock[] {
  const { objective, rows } = program;
  const signed = [
    [objective, 1] as const,
    ...rows.map(({ polynomial, isEquality }) => [polynomial, isEquality ? 0 : -1] as const),
  ];
  const squared: SquaredBlock[] = [];
  const [saved, needed] = [new Set<number>(), new Set<number>()];
  let squares = 0;
  for (const [polynomial, sign] of signed) {
    for (const block of polynomial.degree === 2 ? blocksOf(polynomial) : []) {
      const { variables } = block;
      const fits = sign !== 0 && squares + variables.length <= SQUARING.mostSquares && suits(program, variables);
      const forms = fits ? formsOf(kernels, program, block, sign) : null;
      if (!forms) continue;
      squared.push({ polynomial, variables, sign, forms });
      squares += forms.length;
      for (const i of variables) for (const j of variables) saved.add(monomial(i + 1, j + 1));
    }
    const inSquares = variablesIn(squared, polynomial);
    polynomial.first.forEach((i, k) => inSquares.has(i - 1) || needed.add(monomial(i, polynomial.second[k])));
  }
  return [...saved].filter((key) => !needed.has(key)).length > SQUARING.leastSaving * squares ? squared : [];
}

/** The variables whose products in this polynomial are part of some squares. */
export function variablesIn(squared: readonly SquaredBlock[], polynomial: Polynomial): Set<number> {
  return new Set(squared.flatMap((block) => (block.polynomial === polynomial ? block.variables : [])));
}

/** The products of variables with two values are held far tighter by their own columns. */
function suits({ isInteger, lower, upper }: Program, variables: readonly number[]): boolean {
  const binaries = variables.filter((i) => isInteger[i] && upper[i] - lower[i] <= 1);
  return variables.length >= SQUARING.leastOrder && binaries.length <= SQUARING.binaryShare * variables.length;
}

/** The columns of the block's Cholesky factor. Null if it is not convex. */
function formsOf(kernels: Kernels, { lower, upper }: Box, { variables, matrix }: Block, sign: number): Form[] | null {
  const order = variables.length;
  // Rounding errors are paid for by the curvature that is left over, or else by the variables' limits.
  const isBounded = variables.every((i) => upper[i] - lower[i] < Infinity);
  for (const share of isBounded ? [-SQUARING.spare, SQUARING.spare] : [-SQUARING.spare]) {
    const factor = copy(matrix);
    factor.data.forEach((entry, at) => (factor.data[at] = sign * entry * (at % (order + 1) === 0 ? 1 + share : 1)));
    if (!kernels.cholesky(factor)) continue;
    return variables.map((_, column) => {
      const kept = [...variables.keys()].filter((k) => k >= column && factor.data[k * order + column] !== 0);
      return { index: kept.map((k) => variables[k]), value: kept.map((k) => factor.data[k * order + column]) };
    });
  }
  return null;
}
