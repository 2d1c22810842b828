import { NumericalError } from "../../../linalg/kernels.js";
import { dot } from "../../../linalg/vector.js";
import type { Run } from "../../../run/run.js";
import { renewedCuts } from "./cuts.js";
import { dualOf, type Dual } from "./dual.js";
import type { Region } from "./region.js";
import { PROOF, ROUNDS, type Effort } from "./settings.js";
import { Splitting, type Iterate } from "./splitting.js";
import { firstIterate } from "./state.js";

/** What a leaf's bound gives up. */
export function marginOf(run: Run): number {
  return PROOF.toleranceShare * run.toleranceAt(run.point?.value ?? 0);
}

/** A bound far below its ancestors' shows that the iterate has not recovered from the split. */
export function isSetBack(run: Run, bound: number, inherited: number): boolean {
  return inherited - bound > ROUNDS.setback * (run.cutoff - inherited);
}

export interface Solved {
  readonly best: Dual | null;
  /** The last one. */
  readonly iterate: Iterate;
  /** Whether a gap that is left is the relaxation's, and not the splitting's. */
  readonly fallsShort: boolean;
}

/** Goes on until the bound closes the gap, or is not going to. */
export function solveInRounds(
  run: Run,
  region: Region,
  start: Iterate,
  { leastRounds, lead, leastGain }: Effort,
  inherited: number,
  onBetter?: (dual: Dual) => void,
): Solved {
  const bounds: number[] = [];
  let [best, iterate, shift]: [Dual | null, Iterate, number] = [null, start, 0];
  for (;;) {
    const next = afterRound(run, region, iterate);
    const dual = next && dualOf(region, next, shift);
    // The children of a node that has diverged start afresh.
    if (!next || !dual) return { best, iterate: firstIterate(region), fallsShort: false };
    [iterate, shift] = [next, dual.shift];
    if (!best || dual.bound > best.bound) {
      best = dual;
      onBetter?.(dual);
    }
    run.report();

    const { bound } = best;
    const target = run.cutoff + 2 * marginOf(run);
    const value = dot(region.objective.data, iterate.moments.data) / iterate.moments.data[0];
    const uncertainty = Math.max(dual.estimate - bound, Math.abs(dual.estimate - value) / 2);
    const hasStalled = bound - (bounds.at(-ROUNDS.window) ?? -Infinity) < leastGain * (target - bound);
    bounds.push(bound);
    const isTrusted = bounds.length >= leastRounds && !isSetBack(run, bound, inherited);
    const fallsShort = isTrusted && target - dual.estimate > lead * uncertainty;
    const givesUp = hasStalled || fallsShort || bounds.length === ROUNDS.most;
    if (bound >= target || givesUp || run.clock.isOver()) return { best, iterate, fallsShort };
  }
}

function afterRound(run: Run, region: Region, start: Iterate): Iterate | null {
  try {
    const splitting = new Splitting(region, { ...start, ...renewedCuts(region, start.moments, start) });
    for (let k = 0; k < ROUNDS.steps && !run.clock.isOver(); k++, run.counts.iterations++) splitting.step();
    const iterate = splitting.iterate();
    return iterate.moments.data[0] > 0 ? iterate : null;
  } catch (error) {
    if (!(error instanceof NumericalError)) throw error;
    return null;
  }
}
