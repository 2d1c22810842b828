import { formOn, freeVariables, halfOf, type Cube } from "../../certificate/cube/cube.js";
import { latticeOf } from "../../certificate/cube/lattice.js";
import type { CubeSplit } from "../../certificate/cube/schema.js";
import type { Box } from "../../certificate/polyhedral/program.js";
import { absolute, apply, identity, type Matrix } from "../../linalg/matrix.js";
import { pack, unpack } from "../../linalg/packed.js";
import { Random } from "../../linalg/random.js";
import { concat, dot, norm } from "../../linalg/vector.js";
import type { Run } from "../../run/run.js";
import type { Bounded, Branching } from "../../tree/node.js";
import { chooseSplit, startOfChild, stateOf, type CubeState } from "./branch.js";
import { CubeDual } from "./dual.js";
import { CubeSearch } from "./points.js";
import { violatedCliques } from "./separate.js";
import { POINTS, ROUNDS } from "./settings.js";
import { Splitting, type SplittingStart } from "./splitting.js";
import { ValueGrid } from "./value-grid.js";

/** One box, in its own coordinates. */
interface Node {
  readonly box: Box;
  readonly depth: number;
  readonly form: Matrix;
  readonly isUnit: readonly boolean[];
  readonly random: Random;
}

/** Hears of each better bound, whose leaf is written only if it asks for it. */
type OnBetter = (bounded: () => Bounded<CubeState>) => void;

/** Bounds the objective on a box, with rounds of splitting and of new cliques, and searches for points meanwhile. */
export class CubeNodeSolver {
  /** The sum of the objective's absolute terms, at most. */
  readonly size: number;
  readonly grid: ValueGrid;

  constructor(private readonly cube: Cube) {
    const reach = concat(
      [1],
      cube.lower.map((lower, i) => Math.max(-lower, cube.upper[i])),
    );
    this.size = dot(reach, apply(absolute(cube.form), reach));
    this.grid = new ValueGrid(latticeOf(cube), this.size);
  }

  /** Gives the run a point from random starts. */
  search(run: Run): void {
    const node = this.nodeOf(run, this.cube, 0);
    this.round(run, node, identity(node.form.rows), POINTS.startsAtRoot);
  }

  /** `depth` counts the splits that gave the box. */
  solveRoot(run: Run, box: Box, depth: number, onBetter: OnBetter): Bounded<CubeState> {
    const node = this.nodeOf(run, box, depth);
    const { form } = node;
    const moments = pack(identity(form.rows));
    const penalty = norm(form.data.subarray(1)) / form.rows || 1;
    const start = { moments, remainder: moments.map(() => 0), cliques: [], weights: [], penalty };
    const horizon = run.options.nodeLimit === 1 ? ROUNDS.horizonOfLastRoot : ROUNDS.horizonOfRoot;
    return this.solve(run, node, start, horizon, onBetter);
  }

  solveChild(run: Run, { split, state }: Branching<CubeState>, sign: 1 | -1): Bounded<CubeState> {
    const node = this.nodeOf(run, halfOf(state.box, split as CubeSplit, sign), state.depth + 1);
    return this.solve(run, node, startOfChild(state, split as CubeSplit, sign), ROUNDS.horizon);
  }

  private nodeOf({ kernels, seed }: Run, box: Box, depth: number): Node {
    const isUnit = [true, ...freeVariables(box).map((i) => this.cube.isBinary[i])];
    const { lower, upper } = box;
    const form = formOn(kernels, this.cube, box);
    return { box: { lower, upper }, depth, form, isUnit, random: new Random(seed, depth) };
  }

  private solve(run: Run, node: Node, start: SplittingStart, horizon: number, onBetter?: OnBetter): Bounded<CubeState> {
    const { grid } = this;
    const splitting = new Splitting(run.kernels, node.form, node.isUnit, start);
    const closed = (dual: CubeDual): Bounded<CubeState> => ({
      bound: grid.valueAbove(dual.bound),
      leaf: dual.leaf(node.depth),
      branching: null,
    });
    const estimates: number[] = [];
    let best: CubeDual | null = null;
    for (;;) {
      for (let k = 0; k < ROUNDS.iterations && !run.clock.isOver(); k++, run.counts.iterations++) splitting.step();
      run.report();
      const dual = new CubeDual(run.kernels, splitting, this.size);
      if (!best || dual.bound > best.bound) {
        best = dual;
        onBetter?.(() => closed(dual));
      }
      if (run.closesGap(grid.valueAbove(best.bound)) || run.clock.isOver()) break;
      const moments = unpack(splitting.moments);
      if (onBetter) this.round(run, node, moments, 1);

      const target = grid.neededFor(run.cutoff);
      estimates.push(dual.estimate);
      const isAhead = dual.estimate - target > ROUNDS.leadToCoast * (target - dual.bound);
      if (estimates.length >= ROUNDS.most || (dual.estimate < target && !isWorthGoingOn(estimates, target, horizon))) {
        this.round(run, node, moments, POINTS.hyperplanes);
        break;
      }
      splitting.adaptPenalty();
      if (!isAhead) splitting.cliques.renew(violatedCliques(moments, splitting.cliques, node.random));
    }
    const bounded = closed(best);
    const split = run.closesGap(bounded.bound) ? null : chooseSplit(node.box, splitting);
    return { ...bounded, branching: split && { split, state: stateOf(node.box, node.depth, splitting) } };
  }

  private round(run: Run, { box, form, isUnit, random }: Node, moments: Matrix, count: number): void {
    const search = new CubeSearch(form, isUnit, random);
    for (let k = 0; k < count && (k === 0 || !run.clock.isOver()); k++) search.fromMoments(moments);
    const { best } = search;
    if (!best) return;
    const v = box.lower.slice();
    freeVariables(box).forEach((i, k) => {
      const share = (1 + best[k + 1]) / 2;
      v[i] = Math.min(box.upper[i], Math.max(box.lower[i], (1 - share) * box.lower[i] + share * box.upper[i]));
    });
    const u = concat([1], v);
    run.offer({ v, value: dot(u, apply(this.cube.form, u)) });
  }
}

/** Whether the estimates, at their latest pace, would reach the target within the horizon. */
function isWorthGoingOn(estimates: readonly number[], target: number, horizon: number): boolean {
  if (estimates.length <= ROUNDS.window) return true;
  const [earlier, latest] = [estimates[estimates.length - 1 - ROUNDS.window], estimates[estimates.length - 1]];
  return (Math.abs(latest - earlier) / ROUNDS.window) * horizon > target - latest;
}
