import type { Box, Program } from "../../../certificate/polyhedral/program.js";
import type { Kernels } from "../../../linalg/kernels.js";
import { isAllSquares, mostProducts } from "../model.js";
import { PROOF, SIZES } from "./settings.js";

/** Why the relaxation does not suit the program, or null if it does. */
export function unsuitability(kernels: Kernels, program: Program): string | null {
  const { size, objective, rows } = program;
  const quadratics = rows.filter(({ polynomial }) => polynomial.degree === 2).length;
  if (size > SIZES.mostVariables) return `there are more than ${SIZES.mostVariables} variables`;
  if (linearInequalities(program).length > SIZES.mostInequalities || quadratics * size ** 2 > SIZES.mostEntries)
    return "there are too many constraints";
  if ([objective, ...rows.map(({ polynomial }) => polynomial)].some(({ value }) => value.some(Number.isNaN)))
    return "its numbers are too large or too small";
  if (mostProducts(program) < SIZES.leastProducts) return "no form has many products";
  return program.isInteger.includes(1) && isAllSquares(kernels, program)
    ? "tangents are enough for its convex forms"
    : null;
}

/** The least gap that a tree on this box can be expected to close. */
export function finestTolerance({ objective: { first, second, value } }: Program, { lower, upper }: Box): number {
  const reach = [1, ...lower.map((limit, i) => Math.max(-limit, upper[i]))];
  const width = [0, ...lower.map((limit, i) => upper[i] - limit)];
  return first.reduce((sum, i, k) => {
    const [j, size] = [second[k], Math.abs(value[k])];
    const range = reach[i] * width[j] + width[i] * reach[j];
    return sum + size * (SIZES.finestTolerance * range + SIZES.finestBesideTerms * reach[i] * reach[j]);
  }, 0);
}

/** About how long one leaf takes to prove. It has about as many products as there are monomials. */
export function secondsToProveLeaf(program: Program): number {
  const { size } = program;
  const inequalities = linearInequalities(program);
  const terms = inequalities.reduce((sum, { polynomial }) => sum + polynomial.first.length, 4 * size);
  const termsPerFact = terms / (2 * size + inequalities.length);
  return PROOF.secondsPerTerm * size ** 2 * (termsPerFact ** 2 / 2 + size);
}

function linearInequalities({ rows }: Program): Program["rows"] {
  return rows.filter(({ polynomial, isEquality }) => polynomial.degree === 1 && !isEquality);
}
