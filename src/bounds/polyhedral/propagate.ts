import { CUTOFF, lowerFact, ONE, rowFact, upperFact } from "../../certificate/polyhedral/facts.js";
import type { Polynomial } from "../../certificate/polyhedral/polynomial.js";
import type { Box, Program } from "../../certificate/polyhedral/program.js";
import { times } from "./columns.js";
import type { Limit, Prover } from "./prover.js";
import { MARGINS, PROPAGATION, RANGES } from "./settings.js";

/** constant + Σ (square · v² + slope · v) + Σ products ≥ 0, as `sign` times a fact. */
interface Inequality {
  readonly fact: number;
  readonly sign: number;
  readonly constant: number;
  readonly variables: readonly number[];
  readonly square: readonly number[];
  readonly slope: readonly number[];
  /** By the places of their two variables in `variables`. */
  readonly products: readonly { readonly a: number; readonly b: number; readonly value: number }[];
}

/** Narrows a box by interval arithmetic on one constraint at a time, and on the objective's cutoff. */
export class Propagator {
  private readonly inequalities: Inequality[];
  private readonly watchers: number[][];

  constructor(private readonly program: Program) {
    const { objective, rows, size } = program;
    this.inequalities = [
      { ...inequalityOf(objective, CUTOFF, -1), sign: 1 },
      ...rows.flatMap(({ polynomial, isEquality }, r) =>
        (isEquality ? [1, -1] : [1]).map((sign) => inequalityOf(polynomial, rowFact(program, r), sign)),
      ),
    ];
    this.watchers = Array.from({ length: size }, () => []);
    this.inequalities.forEach(({ variables }, k) => variables.forEach((i) => this.watchers[i].push(k)));
  }

  /** Begins with the constraints on the `changed` variables, or with all. */
  propagate(prover: Prover, changed: Iterable<number> | null): void {
    const { inequalities, watchers } = this;
    const queue = new Set(changed ? [0, ...[...changed].flatMap((i) => watchers[i])] : inequalities.keys());
    let visits = PROPAGATION.visitsPerConstraint * inequalities.length;
    for (const k of queue) {
      if (prover.refutation || visits-- === 0) return;
      queue.delete(k);
      const { fact, sign } = inequalities[k];
      const extra = fact === CUTOFF ? prover.refuter.cutoff : 0;
      if (extra === null) continue;
      const limits = this.limitsFrom(inequalities[k], extra, prover);
      if (limits?.length === 0) continue;
      const sum = { weights: [sign], facts: [fact, ONE] };
      if (!limits) prover.refute(sum);
      else for (const i of prover.narrow(sum, limits)) for (const watcher of watchers[i]) queue.add(watcher);
    }
  }

  /** Null if the inequality holds nowhere in the box. */
  private limitsFrom(
    { constant, variables, square, slope, products }: Inequality,
    extra: number,
    box: Box,
  ): Limit[] | null {
    const { lower, upper } = box;
    // For each variable: the range of its coefficient, and the largest value of the terms that have it.
    const [least, most] = [slope.slice(), slope.slice()];
    const own = variables.map(() => new Total());
    const all = new Total();
    all.add(constant);
    all.add(extra);
    variables.forEach((i, a) => {
      const largest = highest(square[a], slope[a], lower[i], upper[i]);
      all.add(largest);
      own[a].add(largest);
    });
    for (const { a, b, value } of products) {
      const [i, j] = [variables[a], variables[b]];
      const [from, to] = value > 0 ? [value * lower[j], value * upper[j]] : [value * upper[j], value * lower[j]];
      const largest = Math.max(times(from, lower[i]), times(from, upper[i]), times(to, lower[i]), times(to, upper[i]));
      all.add(largest);
      own[a].add(largest);
      own[b].add(largest);
      least[a] += from;
      most[a] += to;
      least[b] += value * (value > 0 ? lower[i] : upper[i]);
      most[b] += value * (value > 0 ? upper[i] : lower[i]);
    }
    const share = MARGINS.propagated + MARGINS.perTerm * (variables.length + products.length);
    const margin = share * all.size + MARGINS.least;
    if (all.infinities === 0 && all.sum + margin < 0) return null;

    const limits: Limit[] = [];
    variables.forEach((i, a) => {
      if (all.infinities > own[a].infinities || lower[i] === upper[i]) return;
      const rest = all.sum - own[a].sum + margin;
      const right = whereAtLeast(square[a], most[a], -rest, Math.max(0, lower[i]), upper[i]);
      const left = whereAtLeast(square[a], -least[a], -rest, Math.max(0, -upper[i]), -lower[i]);
      const [from, to] = [
        left ? -left[1] : (right?.[0] ?? upper[i] + 1),
        right ? right[1] : left ? -left[0] : upper[i],
      ];
      limits.push(...worthwhileLimits(this.program, box, i, from, to));
    });
    return limits;
  }
}

/** Those of the two ends that narrow the variable's range enough to be worth a step of the proof. */
export function worthwhileLimits(
  { isInteger }: Program,
  { lower, upper }: Box,
  i: number,
  from: number,
  to: number,
): Limit[] {
  const limits: Limit[] = [];
  const width = upper[i] - lower[i];
  for (const [fact, sign, old, end] of [
    [lowerFact(i), -1, lower[i], from],
    [upperFact(i), 1, upper[i], to],
  ]) {
    if (!(Math.abs(end) < RANGES.largest)) continue;
    const loose = sign * end + MARGINS.propagated * Math.abs(end);
    const value = isInteger[i] ? Math.floor(loose + MARGINS.whole) : loose;
    const scale = Math.max(1, Math.abs(value));
    const least = isInteger[i]
      ? 0
      : Math.max(PROPAGATION.leastGain * (width < Infinity ? width : scale), RANGES.fixed * scale);
    if (sign * old - value > least) limits.push({ fact, value: sign * value });
  }
  return limits;
}

/** A sum that counts its infinite terms, so that a part can be taken out again. */
class Total {
  sum = 0;
  size = 0;
  infinities = 0;

  add(value: number): void {
    if (value === Infinity) this.infinities++;
    else {
      this.sum += value;
      this.size += Math.abs(value);
    }
  }
}

/** The largest value of av² + bv on an interval. */
function highest(a: number, b: number, from: number, to: number): number {
  if (a === 0) return times(b, b > 0 ? to : from);
  const at = (v: number): number => v * (a * v + b);
  return a > 0 ? Math.max(at(from), at(to)) : at(Math.min(to, Math.max(from, -b / (2 * a))));
}

/** The least and the largest v in [from, to] with av² + bv ≥ c, where from ≥ 0. Null if there is none. */
function whereAtLeast(a: number, b: number, c: number, from: number, to: number): [number, number] | null {
  if (from > to) return null;
  if (!Number.isFinite(b)) return [from, to];
  const within = (first: number, last: number): [number, number] | null =>
    Math.max(from, first) <= Math.min(to, last) ? [Math.max(from, first), Math.min(to, last)] : null;
  if (a === 0) return b > 0 ? within(c / b, Infinity) : b < 0 ? within(0, c / b) : c <= 0 ? [from, to] : null;
  const discriminant = b * b + 4 * a * c + MARGINS.propagated * b * b;
  if (discriminant <= 0) return a > 0 ? [from, to] : null;
  const half = -(b + (b < 0 ? -1 : 1) * Math.sqrt(discriminant)) / 2;
  const [low, high] = [Math.min(half / a, -c / half), Math.max(half / a, -c / half)];
  if (a < 0) {
    const slack = MARGINS.propagated * Math.abs(b / a);
    return within(low - slack, high + slack);
  }
  const slack = MARGINS.root * Math.abs(half / a);
  const [below, above] = [within(0, low + slack), within(high - slack, Infinity)];
  return below && above ? [below[0], above[1]] : (below ?? above);
}

function inequalityOf({ first, second, exact }: Polynomial, fact: number, sign: number): Inequality {
  const variables = [...new Set([...first, ...second])].filter((i) => i > 0).map((i) => i - 1);
  const placeOf = new Map(variables.map((i, a) => [i + 1, a]));
  const [square, slope] = [variables.map(() => 0), variables.map(() => 0)];
  const products: Inequality["products"][number][] = [];
  let constant = 0;
  first.forEach((i, k) => {
    const [a, b, value] = [placeOf.get(i), placeOf.get(second[k]), sign * exact[k].toNumber()];
    if (a === undefined) constant = value;
    else if (b === undefined) slope[a] = value;
    else if (a === b) square[a] = value;
    else products.push({ a, b, value });
  });
  return { fact, sign, constant, variables, square, slope, products };
}
