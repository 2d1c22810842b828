import type { Box } from "../../certificate/polyhedral/program.js";
import { Refuter } from "../../certificate/polyhedral/refutation.js";
import type { Branch, SumLeaf } from "../../certificate/polyhedral/schema.js";
import type { Run } from "../../run/run.js";
import type { Bounded, Branching } from "../../tree/node.js";
import { childBox, chooseSplit } from "./branch.js";
import type { Snapshot } from "./lp/basis.js";
import type { LinearModel } from "./model.js";
import { OuterApproximation } from "./outer-approximation.js";
import { isCredible, offerPoint } from "./points.js";
import { Propagator } from "./propagate.js";
import { NOTHING_PROVEN, Prover, type Proven } from "./prover.js";
import type { Row } from "./rows.js";
import { EFFORTS, NODES, SEARCH, type Effort } from "./settings.js";
import { tightenByReducedCosts, tightenBySolving } from "./tighten.js";

export interface PolyhedralState extends Box {
  readonly depth: number;
  readonly basis: Snapshot<Row>;
  /** The relaxation's values of the variables, from which a local search may start. */
  readonly guess: Float64Array;
}

/** Is shown each of the root's bounds, and the solution to look for points from. */
export type AfterPass = (proven: { bound: number; leaf: SumLeaf }, guess: Float64Array) => void;

/** Branch and reduce (Ryoo and Sahinidis 1996): narrow the box, solve the linear relaxation, and repeat while that pays. */
export class PolyhedralNodeSolver {
  private readonly lp: OuterApproximation;
  private readonly propagator: Propagator;
  private readonly refuter: Refuter;

  constructor(
    run: Run,
    readonly model: LinearModel,
  ) {
    this.lp = new OuterApproximation(run, model);
    this.propagator = new Propagator(model.program);
    this.refuter = new Refuter(model.program, null);
  }

  get pivots(): number {
    return this.lp.simplex.pivots + this.lp.scratch.pivots;
  }

  solveRoot(run: Run, afterPass: AfterPass): Bounded<PolyhedralState> {
    return this.solve(run, this.model.program, null, EFFORTS.root, afterPass);
  }

  solveChild(
    run: Run,
    { split, state }: Branching<PolyhedralState>,
    sign: 1 | -1,
    effort: Effort = EFFORTS.child,
  ): Bounded<PolyhedralState> {
    const box = childBox(this.model.program, state, split as Branch, sign);
    return this.solve(run, box, { ...state, changed: [(split as Branch).variable] }, effort);
  }

  /** Goes down from a node, each time into the child nearer to its solution, for the points on the way. Returns the last solution. */
  dive(run: Run, from: Branching<PolyhedralState>): Float64Array {
    const { isInteger, size } = this.model.program;
    let node = from;
    for (let left = SEARCH.stepsPerVariable * size; left > 0 && !run.clock.isOver(); left--) {
      const { variable, at } = node.split as Branch;
      const sign = node.state.guess[variable] <= at + isInteger[variable] / 2 ? 1 : -1;
      const next =
        this.solveChild(run, node, sign, EFFORTS.dive).branching ??
        this.solveChild(run, node, sign > 0 ? -1 : 1, EFFORTS.dive).branching;
      if (!next) break;
      node = next;
    }
    return node.state.guess;
  }

  private solve(
    run: Run,
    box: Box,
    parent: (PolyhedralState & { changed: number[] }) | null,
    effort: Effort,
    afterPass?: AfterPass,
  ): Bounded<PolyhedralState> {
    const { lp, model } = this;
    const depth = parent ? parent.depth + 1 : 0;
    const prover = new Prover(this.refuter, box, () => run.clock.isOver());
    let [basis, changed] = [parent?.basis ?? null, parent?.changed ?? null];
    let best: Proven = NOTHING_PROVEN;
    const isClosed = (): boolean => prover.refutation !== null || run.closesGap(best.bound);
    const guess = (): Float64Array => lp.simplex.z.slice(0, model.program.size);

    for (let passesLeft = effort.passes; ;) {
      // The root's first bound owes nothing to the best point, so it can expose one that only its tolerance made good.
      if (basis) prover.aimAtBestPoint(run);
      this.propagator.propagate(prover, changed);
      if (isClosed()) break;
      lp.load(prover, basis);
      const proven = lp.solve(run, prover, effort, parent !== null);
      basis = lp.simplex.basis.snapshot();
      if (proven.bound > best.bound) best = proven;
      if (lp.status === "optimal" && isCredible(run, model.program, guess())) offerPoint(run, model.program, guess());
      afterPass?.(prover.leafOf(best), guess());
      run.report();
      if (isClosed() || --passesLeft === 0 || run.clock.isOver()) break;

      prover.aimAtBestPoint(run);
      const before = { lower: prover.lower.slice(), upper: prover.upper.slice() };
      changed = tightenByReducedCosts(lp, prover, proven);
      if (!parent) this.propagator.propagate(prover, changed);
      if (!isClosed() && (depth % effort.tighteningPeriod === 0 || lp.status === "unbounded"))
        changed.push(...tightenBySolving(run, lp, prover));
      if (!prover.lower.some((_, i) => hasShrunk(before, prover, i))) break;
    }

    const { bound, leaf } = prover.leafOf(best);
    const choice =
      isClosed() || !basis ? null : chooseSplit(lp, prover, prover.refuter.cutoff ?? Infinity, effort.trials);
    if (!choice || !basis) return { bound, leaf, branching: null };
    const { lower, upper, steps, ceiling } = prover;
    const state = { lower, upper, depth, basis, guess: guess() };
    return { bound, leaf, branching: { split: { type: "branch", steps, ...choice }, ceiling, state } };
  }
}

function hasShrunk(before: Box, after: Box, i: number): boolean {
  const endsOf = ({ lower, upper }: Box): number => Number(lower[i] > -Infinity) + Number(upper[i] < Infinity);
  const widthOf = ({ lower, upper }: Box): number => upper[i] - lower[i];
  return endsOf(after) > endsOf(before) || widthOf(after) < (1 - NODES.narrowingToRepeat) * widthOf(before);
}
