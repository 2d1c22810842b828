import type { Box } from "../../../certificate/polyhedral/program.js";
import { Refuter } from "../../../certificate/polyhedral/refutation.js";
import type { Branch } from "../../../certificate/polyhedral/schema.js";
import type { Run } from "../../../run/run.js";
import type { Bounded, Branching } from "../../../tree/node.js";
import { childBox } from "../branch.js";
import { offerPoint } from "../points.js";
import { Propagator } from "../propagate.js";
import { NOTHING_PROVEN, Prover } from "../prover.js";
import { RANGES } from "../settings.js";
import { chooseSplit } from "./branch.js";
import type { Dual } from "./dual.js";
import type { DenseModel } from "./model.js";
import { Region } from "./region.js";
import { isSetBack, marginOf, solveInRounds, type Solved } from "./rounds.js";
import { EFFORTS, PROOF } from "./settings.js";
import type { Iterate } from "./splitting.js";
import { firstIterate, iterateFrom, stateOf, type ShorState } from "./state.js";
import { sumOf } from "./sum.js";

type Proven = Omit<Bounded<ShorState>, "branching">;

/** Narrows a box, solves its relaxation, and turns the best dual into a leaf of a polyhedral proof. */
export class ShorNodeSolver {
  private readonly propagator: Propagator;
  private readonly refuter: Refuter;

  constructor(readonly model: DenseModel) {
    this.propagator = new Propagator(model.program);
    this.refuter = new Refuter(model.program, null);
  }

  /** The problem's box, narrowed, or null if that leaves a variable without a limit. */
  rootBox(run: Run): Prover | null {
    const prover = this.narrowed(run, this.model.program, null);
    const isFinite = (): boolean =>
      [...prover.lower, ...prover.upper].every((limit) => Math.abs(limit) < RANGES.largest);
    if (isFinite()) return prover;
    // A variable that stands for the objective gets its other limit only from the best point.
    prover.aimAtBestPoint(run);
    this.propagator.propagate(prover, null);
    return isFinite() ? prover : null;
  }

  solveRoot(
    run: Run,
    prover: Prover,
    onInterim: (proven: Proven) => void,
  ): { root: Bounded<ShorState>; fallsShort: boolean } {
    if (prover.refutation) return { root: emptyNode(prover), fallsShort: false };
    const region = new Region(run.kernels, this.model, prover);
    const effort = run.options.nodeLimit === 1 ? EFFORTS.lastRoot : EFFORTS.root;
    let due = run.isWatched ? 0 : Infinity;
    const solved = solveInRounds(run, region, firstIterate(region), effort, -Infinity, (dual) => {
      if (run.counts.iterations < due) return;
      due = PROOF.interimGrowth * run.counts.iterations;
      onInterim(leafOf(run, prover, region, dual));
    });
    return { root: nodeOf(run, prover, region, solved, null), fallsShort: solved.fallsShort };
  }

  solveChild(run: Run, { split, state }: Branching<ShorState>, sign: 1 | -1): Bounded<ShorState> {
    const branch = split as Branch;
    const prover = this.narrowed(run, childBox(this.model.program, state, branch, sign), [branch.variable]);
    if (prover.refutation) return emptyNode(prover);
    const region = new Region(run.kernels, this.model, prover);
    const solveFrom = (start: Iterate): Solved => solveInRounds(run, region, start, EFFORTS.child, state.bound);
    const boundOf = ({ best }: Solved): number => best?.bound ?? -Infinity;
    const warm = solveFrom(iterateFrom(state, region));
    // An iterate that has lost its way would be passed down the whole subtree.
    const isLost = isSetBack(run, boundOf(warm), state.bound) && !run.clock.isOver();
    const cold = isLost ? solveFrom(firstIterate(region)) : warm;
    return nodeOf(run, prover, region, boundOf(cold) > boundOf(warm) ? cold : warm, state);
  }

  /** A box, narrowed by the constraints on the `changed` variables, or by all. */
  private narrowed(run: Run, box: Box, changed: number[] | null): Prover {
    const prover = new Prover(this.refuter, box, () => run.clock.isOver());
    this.propagator.propagate(prover, changed);
    return prover;
  }
}

function emptyNode(prover: Prover): Bounded<ShorState> {
  return { ...prover.leafOf(NOTHING_PROVEN), branching: null };
}

function leafOf(run: Run, prover: Prover, region: Region, dual: Dual | null): Proven {
  const margin = marginOf(run);
  return prover.leafOf(dual ? prover.bound(sumOf(region, dual, margin), dual.bound - margin) : NOTHING_PROVEN);
}

function nodeOf(
  run: Run,
  prover: Prover,
  region: Region,
  { best, iterate }: Solved,
  parent: ShorState | null,
): Bounded<ShorState> {
  const proven = leafOf(run, prover, region, best);
  if (run.closesGap(proven.bound)) return { ...proven, branching: null };
  const state = stateOf(region, iterate, proven.bound, parent);
  offerPoint(run, region.model.program, state.guess);
  const choice = chooseSplit(region, iterate, state);
  if (!choice) return { ...proven, branching: null };
  const { steps, ceiling } = prover;
  const split = { type: "branch", steps, ...choice } as const;
  return { ...proven, branching: { split, state, ...(ceiling < Infinity && { ceiling }) } };
}
