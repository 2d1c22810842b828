import { CUTOFF, lowerFact, upperFact } from "../../certificate/polyhedral/facts.js";
import type { Run } from "../../run/run.js";
import { envelopes } from "./cuts.js";
import { AT_LOWER, FREE } from "./lp/basis.js";
import type { OuterApproximation } from "./outer-approximation.js";
import { worthwhileLimits } from "./propagate.js";
import type { Limit, Proven, Prover } from "./prover.js";
import { factRow, sumOf, type Row } from "./rows.js";
import { MARGINS, PROPAGATION } from "./settings.js";

/** A limit to tighten: the lower one for the sign 1, and the upper one for −1. */
interface Task {
  readonly i: number;
  readonly sign: number;
  readonly repeats: number;
}

/** A variable cannot go so far from its limit that its reduced cost would use up the gap. Returns those narrowed. */
export function tightenByReducedCosts(
  { simplex, model }: OuterApproximation,
  prover: Prover,
  { bound, sum }: Proven,
): number[] {
  const { members, sides } = simplex.basis;
  const gap = (prover.refuter.cutoff ?? Infinity) - bound;
  if (!(gap < Infinity)) return [];
  const limits: Limit[] = [];
  members.forEach((i, p) => {
    const cost = sides[p] * simplex.multipliers[p];
    if (i >= model.program.size || sides[p] === FREE || !(cost > 0)) return;
    const end = simplex.z[i] + (sides[p] * gap * (1 + MARGINS.root)) / cost;
    const [from, to] = sides[p] === AT_LOWER ? [-Infinity, end] : [end, Infinity];
    limits.push(...worthwhileLimits(model.program, prover, i, from, to));
  });
  return limits.length > 0 ? prover.narrow(sum, limits) : [];
}

/** Minimises and maximises each variable of a product or a square over the relaxation, below the cutoff. Returns those narrowed. */
export function tightenBySolving(run: Run, { simplex, scratch, model }: OuterApproximation, prover: Prover): number[] {
  const { columns, program, cost, offset } = model;
  const { basis, z } = scratch;
  const restart = (): void => {
    basis.copyFrom(simplex.basis);
    if (prover.refuter.cutoff === null) return;
    const index = [...cost.keys()].filter((j) => cost[j] !== 0);
    basis.add(
      factRow({ index, value: index.map((j) => -cost[j]), constant: prover.refuter.cutoff - offset }, false, CUTOFF),
    );
  };
  restart();
  let waiting = columns.curved().flatMap((i) => [1, -1].map((sign): Task => ({ i, sign, repeats: 0 })));
  const narrowed: number[] = [];
  const direction = new Float64Array(columns.size);
  let isInfeasible = false;
  const solve = (): Float64Array | null => {
    const status = scratch.minimize(direction, { pivots: PROPAGATION.pivotsPerColumn * (columns.size + 10) });
    isInfeasible = status === "infeasible";
    if (isInfeasible) prover.refute(sumOf(scratch.weights()));
    // From where it has stopped, the next limits would take as long.
    if (status === "stopped") restart();
    return status === "optimal" ? z : null;
  };
  const isOver = (): boolean => isInfeasible || prover.refutation !== null || run.clock.isOver();
  /** How far from its limit a solution has the variable, as a share of its range. */
  const distanceAt = (at: Float64Array, { i, sign }: Task): number => {
    const [end, width] = [sign > 0 ? prover.lower[i] : prover.upper[i], prover.upper[i] - prover.lower[i]];
    return !Number.isFinite(end)
      ? 1
      : (sign * (at[i] - end)) / (width < Infinity ? width + basis.lengths[i] * 1e-3 : 1 + Math.abs(at[i]));
  };
  for (let at: Float64Array | null = simplex.z; !isOver();) {
    const seen = at;
    // A limit that some solution nearly attains cannot move far (Gleixner et al. 2017).
    if (seen) waiting = waiting.filter((task) => distanceAt(seen, task) > PROPAGATION.leastGain);
    if (waiting.length === 0) break;
    const next = seen
      ? waiting.reduce((best, task) => (distanceAt(seen, task) < distanceAt(seen, best) ? task : best))
      : waiting[0];
    waiting = waiting.filter((task) => task !== next);
    const { i, sign } = next;
    direction.fill(0)[i] = sign;
    at = solve();
    if (!at) continue;
    const { weights, value } = withoutSecants(scratch.weights(), i, sign, z[i]);
    const end = value - sign * MARGINS.solved * (basis.lengths[i] + Math.abs(value) * 1e-3);
    const limits = worthwhileLimits(program, prover, i, sign > 0 ? end : -Infinity, sign > 0 ? Infinity : end);
    if (limits.length === 0 || prover.narrow(sumOf(weights), limits, true).length === 0) continue;
    narrowed.push(i);
    if (prover.refutation) break;
    basis.ranges = { ...basis.ranges, ...columns.limitsIn(prover) };
    for (const row of envelopes(model, prover, columns.productsOf[i])) basis.add(row);
    // The basis still suits this direction, so the dual method soon has a solution within the new envelopes.
    at = solve();
    if (at && next.repeats < PROPAGATION.repeats) waiting.push({ ...next, repeats: next.repeats + 1 });
  }
  return narrowed;
}

/**
 * Weights that prove sign · (vᵢ − value) ≥ 0 may use the secant of vᵢ². Without it they prove a convex inequality in vᵢ
 * alone, whose root is a tighter limit.
 */
function withoutSecants(
  weights: [Row, number][],
  i: number,
  sign: number,
  value: number,
): { weights: [Row, number][]; value: number } {
  // In the distance d from the value, what is left is curvature · d² + slope · d − depth ≥ 0.
  let [curvature, slope, depth] = [0, 1, 0];
  const others = weights.filter(([{ reason }, weight]) => {
    if (!("facts" in reason) || reason.facts[0] !== lowerFact(i) || reason.facts[1] !== upperFact(i)) return true;
    const [below, above] = [value - reason.ends[0], reason.ends[1] - value];
    curvature += weight;
    slope += sign * weight * (below - above);
    depth += weight * below * above;
    return false;
  });
  if (!(depth > 0)) return { weights, value };
  const root = Math.sqrt(slope ** 2 + 4 * curvature * depth);
  const distance = slope > 0 ? (2 * depth) / (root + slope) : (root - slope) / (2 * curvature);
  return { weights: others, value: value + sign * distance * (1 - MARGINS.root) };
}
