import { asOneBlock } from "../../certificate/one-block.js";
import { concat } from "../../linalg/vector.js";
import { centredAt, presolveSide } from "../../presolve/frame/geometry.js";
import { liftExcess, liftOrder, secondsToSpectralBound } from "../../presolve/size.js";
import { readModel, splitPoint, type Model } from "../../problem/model.js";
import type { Run } from "../../run/run.js";
import { treeStart } from "../../tree/node.js";
import { searchingBeside, withoutTree, type Relaxation, type Workspace } from "../relaxation.js";
import { liftTree } from "./child.js";
import { LiftRoot, type OpenRoot } from "./root.js";
import { LARGE_ROOT, ONE_BLOCK, SEARCH_SHARE } from "./settings.js";

/**
 * The semidefinite relaxation in z = (1, x) ⊗ (1, y), with the products of constraints of Sherali and Adams's
 * reformulation-linearisation technique (RLT). Without y it is Shor's relaxation, and where no term has a degree above 2,
 * that is tried first, with (x, y) as one side.
 */
export const lift: Relaxation<Workspace> = {
  name: liftTree.name,
  tree: liftTree,
  obstacle: ({ run, sides }) => liftExcess(oneBlockOf(run) ?? run.model) ?? (sides ? null : "there was no presolve"),
  secondsToStart: ({ run }) => secondsToSpectralBound(run.clock, oneBlockOf(run) ?? run.model),
  stopsRootEarly: ({ run }) => liftOrder(oneBlockOf(run) ?? run.model) < LARGE_ROOT,
  solveRoot(workspace) {
    const { run, finder } = workspace;
    run.counts.nodes = 1;
    const solved = betterRoot(workspace);
    if (!solved) return withoutTree(run);

    finder.searchBeforeTree();
    return { tree: treeStart({ method: liftTree, ...solved, absorb: searchingBeside(finder, SEARCH_SHARE) }) };
  },
};

/** The model with (x, y) as its x, if it has one whose lift is within the limits. */
function oneBlockOf(run: Run): Model | null {
  const problem = asOneBlock(run.problem);
  const model = problem && readModel(problem);
  return model && liftExcess(model) === null ? model : null;
}

/** Claims each root's bound, and returns the one from which a tree should grow. */
function betterRoot(workspace: Workspace): OpenRoot | null {
  const { run } = workspace;
  const merged = oneBlockOf(run);
  const first = merged && solveRootOf(workspace, merged);
  if (merged && (run.closesGap() || run.bound === Infinity || run.clock.isOver() || liftExcess(run.model) !== null))
    return first;
  const mayBranch = first !== null && run.options.nodeLimit !== 1;
  if (mayBranch && liftOrder(run.model) > ONE_BLOCK.largestRival) return first;
  if (merged && !run.clock.allows(secondsToSpectralBound(run.clock, run.model))) return first;

  const second = solveRootOf(workspace, run.model);
  if (run.closesGap() || run.bound === Infinity) return null;
  const gapOf = ({ root }: OpenRoot): number => run.cutoff - root.bound;
  return first && !(second && gapOf(second) < ONE_BLOCK.rivalsGap * gapOf(first)) ? first : second;
}

function solveRootOf({ run, finder, sides }: Workspace, model: Model): OpenRoot | null {
  const isOneBlock = model !== run.model;
  const geometries = isOneBlock ? [model.x, model.y].map((side) => presolveSide(run.kernels, side)) : (sides ?? []);
  const centre = run.point?.v ?? concat(...finder.regions.map((region) => region.centre));
  const [points, units] = [centre, concat(...finder.units())].map((v) => splitPoint(model, v));
  const centred = geometries.map((geometry, k) => centredAt(run.kernels, geometry, points[k], units[k]));
  return new LiftRoot(run, finder, { kernels: run.kernels, model, geometries: centred }).solve();
}
