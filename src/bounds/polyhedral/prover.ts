import { readExact } from "../../certificate/polyhedral/exact.js";
import { CUTOFF, lowerFact, ONE, variableOf } from "../../certificate/polyhedral/facts.js";
import type { Box } from "../../certificate/polyhedral/program.js";
import type { Refutation, Refuter } from "../../certificate/polyhedral/refutation.js";
import type { Step, Sum, SumLeaf } from "../../certificate/polyhedral/schema.js";
import type { Run } from "../../run/run.js";
import { cancelUnlimited } from "./cancel.js";
import { MARGINS, NODES } from "./settings.js";

/** A limit that a sum may prove. */
export interface Limit {
  readonly fact: number;
  readonly value: number;
}

/** A bound on the box, and the sum that proves it. */
export interface Proven {
  readonly bound: number;
  readonly sum: Sum;
}

export const NO_SUM: Sum = { weights: [], facts: [] };
export const NOTHING_PROVEN: Proven = { bound: -Infinity, sum: NO_SUM };
export const OBJECTIVE = { reason: { facts: [CUTOFF, ONE], ends: [] } } as const;

/**
 * One node's box, and the steps that have narrowed it. Each sum is tried with the verifier's own code before it is kept,
 * since one that fails would spoil the proof of the whole tree.
 */
export class Prover implements Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly steps: Step[] = [];
  /** The steps hold only for points below this value. */
  ceiling = Infinity;
  /** Set once no point below the ceiling is left. */
  refutation: Sum | null = null;

  /** The refuter's cutoff is the value that a point must beat to be of interest. */
  constructor(
    public refuter: Refuter,
    box: Box,
    private readonly shouldStop: () => boolean,
  ) {
    this.lower = box.lower.slice();
    this.upper = box.upper.slice();
    if (this.lower.some((limit, i) => limit > this.upper[i])) this.refutation = NO_SUM;
  }

  /** From now on, steps may set aside whatever does not beat the run's point by about the gap's tolerance. */
  aimAtBestPoint(run: Run): void {
    const { point } = run;
    const cutoff = point ? point.value - NODES.toleranceShare * run.toleranceAt(point.value) : NaN;
    this.refuter = this.refuter.withCutoff(Number.isFinite(cutoff) ? cutoff : null);
  }

  /** Takes those of the limits that the sum proves, and returns their variables. */
  narrow(given: Sum, limits: readonly Limit[], mayCorrect: boolean = false): number[] {
    let [sum, read] = [given, this.refuter.read(given, this)];
    if (mayCorrect && limits.length > 0 && !read.provesLimit(limits[0].fact, limits[0].value)) {
      const corrected = cancelUnlimited(this.refuter, given, this.beyond(limits[0]), this.shouldStop);
      if (!corrected || !this.refuter.accepts(corrected, this)) return [];
      [sum, read] = [corrected, this.refuter.read(corrected, this)];
    }
    const [taken, variables] = [[] as number[], [] as number[]];
    for (const { fact, value } of limits) {
      if (this.refutation || !read.provesLimit(fact, value)) continue;
      const variable = variableOf(fact);
      if (fact === lowerFact(variable)) this.lower[variable] = Math.max(this.lower[variable], value);
      else this.upper[variable] = Math.min(this.upper[variable], value);
      if (this.lower[variable] > this.upper[variable]) this.refutation = NO_SUM;
      taken.push(fact, value + 0);
      variables.push(variable);
    }
    if (taken.length === 0) return [];
    this.steps.push({ ...sum, limits: taken });
    this.noteCutoff(sum);
    return variables;
  }

  /** Closes the node if the sum refutes its whole box. */
  refute(given: Sum): boolean {
    const refutes = (sum: Sum | null): sum is Sum => sum !== null && this.refuter.read(sum, this).refutesBox();
    const sum = refutes(given) ? given : cancelUnlimited(this.refuter, given, this, this.shouldStop);
    if (!sum || (sum !== given && !refutes(sum))) return false;
    this.refutation = sum;
    this.noteCutoff(sum);
    return true;
  }

  /** The bound that a sum proves whose first fact is the objective's. It should be about `estimate`. */
  bound(given: Sum, estimate: number): Proven {
    if (!Number.isFinite(estimate)) return NOTHING_PROVEN;
    const readAt = (sum: Sum, bound: number): Refutation => this.refuter.withCutoff(bound).read(sum, this);
    const hoped = estimate - MARGINS.bound * Math.abs(estimate);
    const first = readAt(given, hoped);
    if (first.largest("quick") <= 0) return { bound: hoped, sum: given };
    const isLimited = first.largest("quick") < Infinity || first.largest("exact") < Infinity;
    const sum = isLimited ? given : cancelUnlimited(this.refuter.withCutoff(hoped), given, this, this.shouldStop);
    if (!sum) return NOTHING_PROVEN;
    const read = isLimited ? first : readAt(sum, hoped);
    const isPrecise = read.largest("quick") <= MARGINS.quickLoss * Math.abs(estimate);
    const excess = read.largest(isPrecise ? "quick" : "exact") / readExact(sum.weights[0], "").toNumber();
    if (excess <= 0) return { bound: hoped, sum };
    for (
      let loss = 1.01 * excess + MARGINS.bound * Math.abs(hoped), tries = 0;
      tries < MARGINS.tries && loss < Infinity;
      tries++, loss *= 2
    )
      if (readAt(sum, hoped - loss).refutesBox()) return { bound: hoped - 1.01 * loss, sum };
    return NOTHING_PROVEN;
  }

  leafOf({ bound, sum }: Proven): { bound: number; leaf: SumLeaf } {
    const leaf: SumLeaf = { type: "sum", steps: [...this.steps], ...(this.refutation ?? sum) };
    return { bound: Math.min(this.refutation ? Infinity : bound, this.ceiling), leaf };
  }

  private noteCutoff({ facts }: Sum): void {
    if (facts.includes(CUTOFF)) this.ceiling = Math.min(this.ceiling, this.refuter.cutoff ?? Infinity);
  }

  private beyond({ fact, value }: Limit): Box {
    const [box, variable] = [{ lower: this.lower.slice(), upper: this.upper.slice() }, variableOf(fact)];
    if (fact === lowerFact(variable)) box.upper[variable] = Math.min(box.upper[variable], value);
    else box.lower[variable] = Math.max(box.lower[variable], value);
    return box;
  }
}
