import type { Program } from "../../certificate/polyhedral/program.js";
import { isBounded } from "../../presolve/frame/frame.js";
import type { Run } from "../../run/run.js";
import { PointFinder } from "../../search/point-finder.js";
import { treeStart, withoutSearch, type Bounded, type TreeMethod } from "../../tree/node.js";
import { searchingBeside, withoutTree, type Relaxation, type RootOutcome, type Workspace } from "../relaxation.js";
import type { Columns } from "./columns.js";
import { isAllSquares, linearModelOf, mostProducts, statedColumns } from "./model.js";
import { PolyhedralNodeSolver, type PolyhedralState } from "./node-solver.js";
import { isCredible, rounded, searchFor } from "./points.js";
import { programOf } from "../program-of.js";
import { claimRoot, polyhedralProof } from "./proof.js";
import { NODES } from "./settings.js";
import { squaredBlocks } from "./squared-blocks.js";

interface PolyhedralShared {
  readonly frames: PointFinder["frames"];
  readonly columns: number;
  readonly isLean: boolean;
}

const polyhedralTree: TreeMethod<PolyhedralShared, PolyhedralState> = {
  name: "polyhedral",
  largestProof: NODES.proofNumbers,
  proofOf: polyhedralProof,
  bytesPerThread: (_, { columns }) => 40 * columns ** 2,
  secondsPerStep: () => 0,
  childSolver(whole, { frames, columns, isLean }) {
    const solver = solverOf(whole, isLean);
    // A stored tree's bases name columns by their number.
    if (solver.model.columns.size !== columns) throw new Error("its linear program has other columns in this release");
    const { program } = solver.model;
    return (run, { parent, sign, incumbent }) => {
      const before = solver.pivots;
      let finder: PointFinder | undefined;
      const bounded = solver.solveChild(run, parent, sign);
      const { branching } = bounded;
      const wanted = branching && searchFor(program, branching.state, run.point !== null);
      const start = wanted && (wanted === "dive" ? solver.dive(run, branching) : branching.state.guess);
      if (start && isCredible(run, program, start)) {
        finder = new PointFinder(run, frames, run.point);
        finder.descendFrom(rounded(program, start), true);
      }
      run.counts.iterations += solver.pivots - before;
      const search = finder?.tally ?? withoutSearch(run, incumbent);
      return {
        bounded,
        search,
        work: (solver.pivots - before + NODES.pivotsOfOverhead) * (columns ** 2 + NODES.workOfOverhead),
      };
    };
  },
};

/** A linear relaxation in the variables and their products, with spatial branch and bound. For degree at most 2. */
export const polyhedral: Relaxation<Workspace> = {
  name: polyhedralTree.name,
  tree: polyhedralTree,
  obstacle: (workspace) => obstacleIn(workspace, true),
  secondsToStart: () => 0,
  solveRoot: (workspace) => solveRoot(workspace, true),
};

/** The same where products are many, so that it suits the problem only if the lift has failed. */
export const largePolyhedral: Relaxation<Workspace> = {
  ...polyhedral,
  isLastResort: true,
  obstacle: (workspace) => obstacleIn(workspace, false),
  solveRoot: (workspace) => solveRoot(workspace, false),
};

function obstacleIn(workspace: Workspace, isBeforeLift: boolean): string | null {
  const { problem, kernels } = workspace.run;
  const program = programOf(problem);
  if (typeof program === "string") return program;
  const stated = statedColumns(program);
  // Without integers, the lift settles a convex block at its root.
  const triesSquares = !isSmall(stated) && program.isInteger.includes(1);
  const lean = triesSquares ? statedColumns(program, squaredBlocks(kernels, program)) : stated;
  if ((isSmall(lean) ? lean : stated).size > NODES.mostColumns)
    return `it would have more than ${NODES.mostColumns} columns`;
  if ((isSmall(lean) || eludesLift(workspace, program)) === isBeforeLift) return null;
  return isBeforeLift ? `there are more than ${NODES.fewProducts} products` : "it has had its turn";
}

/** With integers and an unbounded side, the lift can spend all the time and prove nothing. */
function eludesLift({ sides }: Workspace, { isInteger }: Program): boolean {
  return isInteger.includes(1) && sides !== null && !sides.every(({ frame }) => isBounded(frame));
}

function isSmall({ size, variables }: Columns): boolean {
  return size - variables <= NODES.fewProducts;
}

function solveRoot(workspace: Workspace, isBeforeLift: boolean): RootOutcome {
  const { run, finder } = workspace;
  const isSettled = (): boolean => run.closesGap() || run.bound === Infinity || run.clock.isOver();
  run.counts.nodes = 1;
  const full = deservesFullModel(run, isBeforeLift) ? solveModel(workspace, false, true) : null;
  if (full && isSettled()) return withoutTree(run);
  const lean = solveModel(workspace, true, !full);
  if (isSettled()) return withoutTree(run);
  const gap = run.point ? run.point.value - lean.root.bound : Math.abs(lean.root.bound);
  const isFullBetter =
    full && (lean.root.bound === -Infinity || full.root.bound - lean.root.bound > NODES.gainOfFullModel * gap);
  const { solver, shared, root } = isFullBetter ? full : lean;
  if (!root.branching) return { passed: "it has nothing to split" };

  searchFrom(workspace, solver, solver.dive(run, root.branching));
  const tree = treeStart({ method: polyhedralTree, shared, root, absorb: searchingBeside(finder, NODES.searchShare) });
  const trialNodes = Math.ceil(NODES.trialWork / (shared.columns ** 2 + NODES.workOfOverhead));
  const { program, columns } = solver.model;
  // With so many products in one form, the lift may be far tighter.
  const hasLargeForm = columns.pairs.length > 0 && mostProducts(program) >= NODES.productsOfLargeForm;
  return isBeforeLift && hasLargeForm && !eludesLift(workspace, program) ? { tree, trialNodes } : { tree };
}

/** Where squares stand for every product, the lean model's whole tree is quicker than the full one's root. */
function deservesFullModel({ problem, kernels }: Run, isBeforeLift: boolean): boolean {
  const program = programOf(problem) as Program;
  if (isAllSquares(kernels, program)) return false;
  return !isBeforeLift || isSmall(statedColumns(program));
}

function solveModel(
  workspace: Workspace,
  isLean: boolean,
  searches: boolean,
): { solver: PolyhedralNodeSolver; shared: PolyhedralShared; root: Bounded<PolyhedralState> } {
  const { run, finder } = workspace;
  const solver = solverOf(run, isLean);
  const shared = { frames: finder.frames, columns: solver.model.columns.size, isLean };
  const root = solver.solveRoot(run, (proven, guess) => {
    claimRoot(run, proven, polyhedralTree.name);
    if (searches && !run.closesGap() && run.bound < Infinity) searchFrom(workspace, solver, guess);
  });
  run.counts.iterations += solver.pivots;
  claimRoot(run, root, polyhedralTree.name);
  return { solver, shared, root };
}

function searchFrom(
  { run, finder }: Workspace,
  { model: { program } }: PolyhedralNodeSolver,
  guess: Float64Array,
): void {
  finder.absorb(withoutSearch(run));
  if (isCredible(run, program, guess)) finder.descendFrom(rounded(program, guess), true);
}

function solverOf(run: Run, isLean: boolean): PolyhedralNodeSolver {
  return new PolyhedralNodeSolver(run, linearModelOf(run.kernels, programOf(run.problem) as Program, isLean));
}
