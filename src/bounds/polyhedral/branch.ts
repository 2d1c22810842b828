import { halvesOf } from "../../certificate/polyhedral/check.js";
import { lowerFact } from "../../certificate/polyhedral/facts.js";
import type { Box, Program } from "../../certificate/polyhedral/program.js";
import { dot } from "../../linalg/vector.js";
import { lengthOf } from "./columns.js";
import { envelopes } from "./cuts.js";
import { valueAt } from "./lp/row-table.js";
import type { OuterApproximation } from "./outer-approximation.js";
import { BRANCHING, RANGES } from "./settings.js";

export interface Choice {
  readonly variable: number;
  readonly at: number;
}

export function childBox(program: Program, box: Box, choice: Choice, sign: 1 | -1): Box {
  const child = { lower: box.lower.slice(), upper: box.upper.slice() };
  const { fact, limit } = halvesOf(program, choice)[sign > 0 ? 0 : 1];
  (fact === lowerFact(choice.variable) ? child.lower : child.upper)[choice.variable] = limit;
  return child;
}

/** The split that promises most, or null if no variable that matters can be split. */
export function chooseSplit(lp: OuterApproximation, box: Box, cutoff: number, trials: number): Choice | null {
  const scores = scoresOf(lp, box);
  const ranked = [...scores.keys()]
    .filter((i) => scores[i] > 0 && canSplit(lp.model.program, box, i))
    .toSorted((i, j) => scores[j] - scores[i]);
  const choiceOf = (variable: number): Choice => ({ variable, at: splitPoint(lp, box, variable) });
  // Trials would favour a narrow continuous variable for its sure small gain, and leave the wide ones for ever.
  const candidates = ranked.filter((i) => fractionOf(lp, i) > 0).slice(0, trials);
  if (candidates.length <= 1 || lp.status !== "optimal") return ranked.length > 0 ? choiceOf(ranked[0]) : null;

  // Strong branching, with the product rule. The least gain keeps the order of the scores where nothing is gained.
  const gap = cutoff < Infinity ? cutoff - lp.value : 1 + Math.abs(lp.value);
  let [best, most] = [choiceOf(candidates[0]), 0];
  for (const choice of candidates.map(choiceOf)) {
    const gains = ([1, -1] as const).map((sign) => trialValue(lp, box, choice, sign, lp.value + gap) - lp.value);
    const worth = gains.reduce((product, gain) => product * Math.min(1, Math.max(BRANCHING.leastGain, gain / gap)), 1);
    if (worth === 1) return choice;
    if (worth * scores[choice.variable] > most) [best, most] = [choice, worth * scores[choice.variable]];
  }
  return best;
}

/** How far an integer's value is from a whole number. 0 for a continuous variable. */
function fractionOf({ model, simplex: { z } }: OuterApproximation, i: number): number {
  const fraction = Math.abs(z[i] - Math.round(z[i]));
  return model.program.isInteger[i] && fraction > BRANCHING.whole ? fraction : 0;
}

/** How much each variable is to blame for the difference between the relaxation's solution and a feasible point. */
function scoresOf(lp: OuterApproximation, { lower, upper }: Box): Float64Array {
  const { model, simplex, status } = lp;
  const { columns, program, cost, rows } = model;
  const { z, ray, basis } = simplex;
  const scores = new Float64Array(program.size);
  const width = (i: number): number => upper[i] - lower[i];
  if (status === "unbounded") {
    columns.pairs.forEach((pair, k) => {
      for (const i of pair)
        if (width(i) === Infinity) scores[i] += Math.abs(ray[columns.variables + k]) + 1e-9 * Math.abs(ray[i]);
    });
    for (const { index } of columns.forms)
      for (const i of index) if (width(i) === Infinity) scores[i] += Math.abs(ray[i]);
    // Taking turns keeps a ray from being followed for ever on one variable.
    return scores.map((score, i) =>
      score > 0 ? 1 / (1 + Math.max(0, lower[i], -upper[i])) + (Math.min(-lower[i], upper[i]) === Infinity ? 1 : 0) : 0,
    );
  }

  const exact = z.map((_, j) => columns.exactly(j, z));
  const blame = new Float64Array(columns.size);
  /** Shares out what a row fails by among the products whose errors hide that. */
  const accuse = (index: readonly number[], value: readonly number[], sign: number, length: number): void =>
    index.forEach((j, k) => (blame[j] += Math.max(0, (sign * value[k] * (z[j] - exact[j])) / length)));
  const costLength = cost.reduce((sum, value, j) => sum + (value * basis.ranges.unit[j]) ** 2, 0) ** 0.5 || 1;
  accuse([...cost.keys()], [...cost], -1, costLength);
  for (const row of rows.slice(0, program.rows.length)) {
    const value = row.constant + valueAt(row, exact);
    const length = Math.hypot(...row.index.map((j, k) => row.value[k] * basis.ranges.unit[j]));
    if (value < 0 || row.isEquality) accuse(row.index, row.value, -Math.sign(value), length);
  }
  const share = (i: number): number =>
    width(i) === Infinity
      ? 2
      : width(i) / Math.min(program.upper[i] - program.lower[i], RANGES.widest * (1 + Math.abs(z[i]))) || 0;
  columns.pairs.forEach(([i, j], k) => {
    for (const variable of [i, j])
      scores[variable] += (blame[columns.variables + k] + 1e-12) * share(variable) ** BRANCHING.powerOfWidth;
  });
  // Tangents do the work for a square, but they are finer in a smaller box.
  columns.forms.forEach((form, k) => {
    const perLength = (blame[columns.firstSquare + k] + 1e-12) / lengthOf(form, basis.ranges.unit);
    form.index.forEach((i, l) => (scores[i] += perLength * Math.abs(form.value[l]) * basis.ranges.unit[i]));
  });
  const largest = scores.reduce((most, score) => Math.max(most, score), 1e-6);
  return scores.map((score, i) => {
    const fraction = fractionOf(lp, i);
    if (fraction === 0) return score / largest + program.isInteger[i] * 1e-15;
    // The proof cannot round a bound up, so only a split of the objective's own integers does that.
    return score / largest + 1 + fraction + (cost[i] === 0 ? 0 : BRANCHING.ofObjective);
  });
}

function canSplit({ isInteger }: Program, { lower, upper }: Box, i: number): boolean {
  const nearest = Math.max(0, lower[i], -upper[i]);
  return nearest < RANGES.largest && upper[i] - lower[i] > (isInteger[i] ? 0 : RANGES.fixed * Math.max(1, nearest));
}

function splitPoint({ model, simplex }: OuterApproximation, { lower, upper }: Box, i: number): number {
  const [from, to] = [lower[i], upper[i]];
  const value = Math.max(-RANGES.largest, Math.min(RANGES.largest, simplex.z[i] || 0));
  const isWhole = model.program.isInteger[i] === 1;
  if (isWhole && Math.abs(value - Math.round(value)) > BRANCHING.whole)
    return Math.min(to - 1, Math.max(from, Math.floor(value)));
  // A half-line is cut as if it ended a little beyond the solution.
  const reach = 4 * (1 + Math.abs(value));
  const [first, last] = [
    Math.max(from, Math.min(to, value) - RANGES.widest * reach),
    Math.min(to, Math.max(from, value) + RANGES.widest * reach),
  ];
  const [near, far] = [
    from === first ? from : Math.min(to, value) - reach,
    to === last ? to : Math.max(from, value) + reach,
  ];
  const wanted = value + BRANCHING.towardsMiddle * ((near + far) / 2 - value);
  const edge = BRANCHING.leastShare * (far - near);
  const at = Math.min(far - edge, Math.max(near + edge, wanted));
  return (isWhole ? Math.min(to - 1, Math.floor(at)) : at) + 0;
}

function trialValue(
  { model, simplex, scratch }: OuterApproximation,
  box: Box,
  choice: Choice,
  sign: 1 | -1,
  cutoff: number,
): number {
  const { columns, program, cost, offset } = model;
  const child = childBox(program, box, choice, sign);
  const { basis } = scratch;
  basis.copyFrom(simplex.basis);
  basis.ranges = { ...basis.ranges, ...columns.limitsIn(child) };
  for (const row of envelopes(model, child, columns.productsOf[choice.variable])) basis.add(row);
  const status = scratch.minimize(cost, { cutoff: cutoff - offset, pivots: BRANCHING.pivotsPerTrial });
  return status === "infeasible" ? Infinity : offset + dot(cost, scratch.z);
}
