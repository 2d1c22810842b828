import type { Box } from "../../../certificate/polyhedral/program.js";
import { fromRows, identity, row, zeros, type Matrix } from "../../../linalg/matrix.js";
import { addScaled, range, scale } from "../../../linalg/vector.js";
import { limitFact, type LinearFact } from "./model.js";

/** An equality that elimination has shrunk by this factor is taken to depend on the others, and is left out. */
const DEPENDENT = 1e-9;

/** The solutions of a box's equalities, in coordinates z = (1, s), where s maps the free variables to [0, 1]. */
export interface Elimination {
  /** The lower limits of the fixed variables, and then the linear equalities. */
  readonly equalities: readonly LinearFact[];
  /** Each gives one coordinate of u = (1, v) by the free ones, as a combination of the equalities. */
  readonly pivots: readonly { readonly coordinate: number; readonly combination: Float64Array }[];
  /** u = basis · z, and z = coordinates · u. */
  readonly basis: Matrix;
  readonly coordinates: Matrix;
}

/** Gauss-Jordan elimination, with each row's pivot the variable that moves it most. */
export function eliminate(box: Box, stated: readonly LinearFact[]): Elimination {
  const { lower, upper } = box;
  const variables = range(0, lower.length);
  const fixed = variables.filter((i) => lower[i] === upper[i]);
  const equalities = [...fixed.map((i) => limitFact(box, i, 1)), ...stated];
  const reduced = fromRows(
    equalities.map(({ form }) => form),
    lower.length + 1,
  );
  const combinations = identity(equalities.length);
  const pivots = equalities.flatMap(({ form }, r) => {
    const own = row(reduced, r);
    const reach = (of: Float64Array, i: number): number => Math.abs(of[i + 1]) * (upper[i] - lower[i]);
    const pivot = fixed.at(r) ?? variables.reduce((best, i) => (reach(own, i) > reach(own, best) ? i : best));
    if (r >= fixed.length && !variables.every((i) => DEPENDENT * reach(form, i) < reach(own, pivot))) return [];
    scale(row(combinations, r), 1 / own[pivot + 1]);
    scale(own, 1 / own[pivot + 1])[pivot + 1] = 1;
    for (let other = 0; other < equalities.length; other++) {
      const factor = row(reduced, other)[pivot + 1];
      if (other === r || factor === 0) continue;
      addScaled(row(reduced, other), -factor, own);
      addScaled(row(combinations, other), -factor, row(combinations, r));
    }
    return [{ coordinate: pivot + 1, combination: row(combinations, r), own }];
  });

  const free = variables.filter((i) => !pivots.some(({ coordinate }) => coordinate === i + 1));
  const [basis, coordinates] = [zeros(lower.length + 1, free.length + 1), zeros(free.length + 1, lower.length + 1)];
  basis.data[0] = coordinates.data[0] = 1;
  free.forEach((i, k) => {
    const [ofBasis, ofCoordinates, width] = [row(basis, i + 1), row(coordinates, k + 1), upper[i] - lower[i]];
    [ofBasis[0], ofBasis[k + 1]] = [lower[i], width];
    [ofCoordinates[0], ofCoordinates[i + 1]] = [-lower[i] / width, 1 / width];
  });
  for (const { coordinate, own } of pivots)
    for (const i of [-1, ...free]) addScaled(row(basis, coordinate), -own[i + 1], row(basis, i + 1));
  return { equalities, pivots, basis, coordinates };
}
