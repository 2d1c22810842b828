import { apply, type Matrix } from "../../../linalg/matrix.js";
import { concat, dot, norm } from "../../../linalg/vector.js";
import { rounded, searchFor } from "../points.js";
import type { DenseModel } from "./model.js";
import { SEARCH } from "./settings.js";
import type { ShorState } from "./state.js";

/** Whether a local search from the node's mean may well beat the cutoff, or it is this node's turn anyway. */
export function isWorthSearching(model: DenseModel, state: ShorState, cutoff: number): boolean {
  if (state.depth < SEARCH.depth || searchFor(model.program, state, cutoff < Infinity) !== null) return true;
  const u = concat([1], rounded(model.program, state.guess));
  const valueOf = (form: Matrix): number => dot(u, apply(form, u));
  const slackOf = (form: Float64Array): number => dot(form, u) / norm(form);
  // The multipliers price what the mean lacks in the quadratic constraints.
  const lagrangian = model.quadratics.reduce(
    (sum, { form }, k) => sum - state.quadratics[k] * valueOf(form),
    valueOf(model.objective),
  );
  return (
    lagrangian < cutoff &&
    model.inequalities.every(({ form }) => slackOf(form) > -SEARCH.nearlyFeasible) &&
    model.equalities.every(({ form }) => Math.abs(slackOf(form)) < SEARCH.nearlyFeasible)
  );
}
