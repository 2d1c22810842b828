import type { Program } from "../../../certificate/polyhedral/program.js";
import { productConeFault } from "../../../linalg/wasm/product-cone.js";
import type { Run } from "../../../run/run.js";
import { PointFinder } from "../../../search/point-finder.js";
import { treeStart, withoutSearch, type TreeMethod } from "../../../tree/node.js";
import { programOf } from "../../program-of.js";
import { searchingBeside, withoutTree, type Relaxation, type RootOutcome, type Workspace } from "../../relaxation.js";
import { rounded } from "../points.js";
import { claimRoot, polyhedralProof } from "../proof.js";
import { NODES } from "../settings.js";
import { denseModelOf } from "./model.js";
import { ShorNodeSolver } from "./node-solver.js";
import { isWorthSearching } from "./points.js";
import { SEARCH, TREE } from "./settings.js";
import type { ShorState } from "./state.js";
import { finestTolerance, secondsToProveLeaf, unsuitability } from "./suitability.js";

interface ShorShared {
  readonly frames: PointFinder["frames"];
  readonly order: number;
  readonly secondsPerLeaf: number;
}

const shorTree: TreeMethod<ShorShared, ShorState> = {
  name: "shor",
  largestProof: NODES.proofNumbers,
  proofOf: polyhedralProof,
  bytesPerThread: (_, { order }) => 4000 * order ** 2,
  secondsPerStep: (_, { secondsPerLeaf }) => secondsPerLeaf,
  childSolver(whole, { frames, order }) {
    const solver = solverOf(whole);
    const { model } = solver;
    return (run, { parent, sign, incumbent }) => {
      const bounded = solver.solveChild(run, parent, sign);
      const [state, work] = [bounded.branching?.state, run.counts.iterations * order ** 3];
      if (!state || run.closesGap(bounded.bound) || !isWorthSearching(model, state, run.cutoff))
        return { bounded, search: withoutSearch(run, incumbent), work };
      const finder = new PointFinder(run, frames, run.point);
      finder.continueFrom(rounded(model.program, state.guess));
      return { bounded, search: finder.tally, work };
    };
  },
};

/**
 * Shor's relaxation with the products of all pairs of limits and linear inequalities, and spatial branch and bound. For
 * dense problems of degree 2 on a finite box. Its proofs are polyhedral ones, with the semidefinite remainder as squares.
 */
export const shor: Relaxation<Workspace> = {
  name: shorTree.name,
  tree: shorTree,
  obstacle({ run }) {
    const program = programOf(run.problem);
    if (typeof program === "string") return program;
    return unsuitability(run.kernels, program) ?? (run.point ? productConeFault() : "there is no point to prune by");
  },
  secondsToStart: ({ run }) => secondsToProveLeaf(programOf(run.problem) as Program),
  stopsRootEarly: () => true,
  solveRoot,
};

function solveRoot({ run, finder }: Workspace): RootOutcome {
  const solver = solverOf(run);
  const { program } = solver.model;
  const box = solver.rootBox(run);
  if (!box) return { passed: "a variable has no limits" };
  if (!(run.toleranceAt(run.point?.value ?? 0) > finestTolerance(program, box)))
    return { passed: "the gap's tolerance is too fine for it" };

  const shared = { frames: finder.frames, order: program.size + 1, secondsPerLeaf: secondsToProveLeaf(program) };
  run.counts.nodes = 1;
  run.clock.reserve(shared.secondsPerLeaf);
  const { root, fallsShort } = solver.solveRoot(run, box, (proven) => claimRoot(run, proven, shorTree.name));
  run.clock.reserve(0);
  run.report("certify");
  claimRoot(run, root, shorTree.name);
  if (root.branching && !run.closesGap()) {
    finder.absorb(withoutSearch(run));
    finder.continueFrom(rounded(program, root.branching.state.guess));
  }
  if (run.closesGap() || run.bound === Infinity || run.clock.isOver()) return withoutTree(run);
  if (!root.branching) return { passed: "it has nothing to split" };

  finder.searchBeforeTree();
  const tree = treeStart({ method: shorTree, shared, root, absorb: searchingBeside(finder, SEARCH.share) });
  const trialNodes = Math.min(
    TREE.mostTrialNodes,
    TREE.trialNodesPerEntry * shared.order ** 2,
    TREE.trialWork / shared.order ** 3,
  );
  return { tree, trialNodes: Math.ceil(trialNodes * (fallsShort ? 1 : TREE.shareAfterStall)) };
}

function solverOf(run: Run): ShorNodeSolver {
  return new ShorNodeSolver(denseModelOf(programOf(run.problem) as Program));
}
