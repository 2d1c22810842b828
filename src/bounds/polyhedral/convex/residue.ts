import { readExact } from "../../../certificate/polyhedral/exact.js";
import { PolynomialBuilder, type Polynomial } from "../../../certificate/polyhedral/polynomial.js";
import { SQUARES } from "../settings.js";
import type { Squares } from "./squares.js";

/**
 * The same squares, and a short one against each product vᵢvⱼ that their rounding errors leave of the objective. The
 * verifier would charge such a product to vᵢ² and vⱼ² alike, which is too much for a variable in far smaller units than the
 * other. Null if there is no such product, or if finding them would take too long.
 */
export function withoutResidue({ first, second, exact }: Polynomial, { multiple, squares }: Squares): Squares | null {
  if (squares.reduce((terms, { index }) => terms + index.length ** 2, 0) > SQUARES.mostExactTerms) return null;
  const builder = new PolynomialBuilder();
  const curvatures = new Map<number, number>();
  first.forEach((i, k) => {
    builder.add(i, second[k], exact[k].times(multiple).negated());
    if (i === second[k]) curvatures.set(i, exact[k].toNumber());
  });
  for (const { weight, index, value } of squares) {
    const form = { first: index.map((i) => i + 1), exact: value.map((entry) => readExact(entry, "")) };
    builder.addSquare(readExact(weight, ""), form);
  }
  const residue = builder.build();
  const short = residue.first.flatMap((i, k) => {
    const [s, product] = [residue.second[k], residue.exact[k].toNumber()];
    if (s === 0 || s === i) return [];
    // With this ratio each variable pays the same share of its curvature.
    const ratio = 2 ** Math.round(Math.log2((curvatures.get(s) ?? 0) / (curvatures.get(i) ?? 0)) / 2);
    const weight = Math.abs(product) / (2 * ratio);
    return weight > 0 && weight < Infinity
      ? [{ weight, index: [i - 1, s - 1], value: [1, -Math.sign(product) * ratio] }]
      : [];
  });
  return short.length > 0 ? { multiple, squares: [...squares, ...short] } : null;
}
