import { freeVariables, halfOf, isEven, readCube, type Cube } from "../../certificate/cube/cube.js";
import type { CubeProof, CubeSplit } from "../../certificate/cube/schema.js";
import { faultOf } from "../../certificate/rejection.js";
import { maxAbs } from "../../linalg/vector.js";
import type { Problem, SideInput } from "../../problem/schema/problem.js";
import { statedValues } from "../../problem/schema/values.js";
import type { Run } from "../../run/run.js";
import { PointFinder } from "../../search/point-finder.js";
import { treeStart, withoutSearch, type Bounded, type TreeMethod } from "../../tree/node.js";
import { programOf } from "../program-of.js";
import { withoutTree, type Relaxation, type RootOutcome } from "../relaxation.js";
import type { CubeState } from "./branch.js";
import { CubeNodeSolver } from "./node-solver.js";
import { SIZES } from "./settings.js";

interface CubeShared {
  /** The split above the root, whose other half is the root's mirror image. */
  readonly mirror: CubeSplit | null;
  readonly order: number;
}

/** Someone who follows the progress gets a bound each time that the root's iterations have grown by this factor. */
const INTERIM_GROWTH = 3;
/** The verifier reads the objective again, exactly. */
const SECONDS_TO_VERIFY_A_TERM = 6e-6;

const known = new WeakMap<Problem, Cube | string>();

const cubeTree: TreeMethod<CubeShared, CubeState> = {
  name: "cube",
  largestProof: SIZES.proofNumbers,
  proofOf: (nodes, { mirror }) => ({
    type: "cube",
    nodes: (mirror ? [mirror, ...nodes] : nodes) as CubeProof["nodes"],
  }),
  bytesPerThread: (_, { order }) => 400 * order ** 2,
  secondsPerStep: () => 0,
  childSolver(whole) {
    const solver = new CubeNodeSolver(cubeOf(whole.problem) as Cube);
    return (run, { parent, sign, incumbent }) => {
      const bounded = solver.solveChild(run, parent, sign);
      return { bounded, search: withoutSearch(run, incumbent), work: 0 };
    };
  },
};

/** Shor's relaxation with clique inequalities, for a quadratic on a box or on binary variables. It finds its own points. */
export const cube: Relaxation<{ readonly run: Run }> = {
  name: cubeTree.name,
  tree: cubeTree,
  obstacle({ run: { problem } }) {
    const size = problem.x.size + (problem.y?.size ?? 0);
    if (size < SIZES.least || size > SIZES.most) return `it is for ${SIZES.least} to ${SIZES.most} variables`;
    const isCube = !problem.constraints?.length && isBox(problem.x) && (!problem.y || isBox(problem.y));
    const read = isCube ? cubeOf(problem) : "there are constraints, or integers with more than two values";
    return typeof read === "string" ? read : null;
  },
  secondsToStart: () => 0,
  stopsRootEarly: () => true,
  solveRoot: ({ run }) => solveRoot(run, cubeOf(run.problem) as Cube),
};

function isBox(side: SideInput): boolean {
  const values = statedValues(side);
  // Each variable that is marked so has a constraint of its own.
  const pairs = values.filter(({ isPair }) => isPair).length;
  return (
    pairs === (side.constraints?.length ?? 0) && values.every(({ low, high, step }) => !step || high - low <= step)
  );
}

/** It is read once for all who ask. */
function cubeOf(problem: Problem): Cube | string {
  if (!known.has(problem)) known.set(problem, readOrFault(problem));
  return known.get(problem) as Cube | string;
}

function readOrFault(problem: Problem): Cube | string {
  const program = programOf(problem);
  if (typeof program === "string") return program;
  let read: Cube | undefined;
  return faultOf(() => (read = readCube(problem, program.objective, "")))?.replace(/^: /, "") ?? (read as Cube);
}

function solveRoot(run: Run, whole: Cube): RootOutcome {
  const solver = new CubeNodeSolver(whole);
  if (!(solver.size > 1e-100 && solver.size < 1e100)) return { passed: "its numbers are too large or too small" };
  const { start } = run.options;
  if (start) new PointFinder(run, null).continueFrom(Float64Array.from([...start.x, ...(start.y ?? [])]));
  solver.search(run);
  if (!run.point) return { passed: "it found no point" };
  if (!solver.grid.isCoarse && run.toleranceAt(run.point.value) < SIZES.finestTolerance * solver.size)
    return { passed: "the gap's tolerance is too fine for it" };

  const mirror = mirrorOf(whole);
  const shared = { mirror, order: whole.form.rows };
  const claim = ({ bound, leaf }: Bounded<CubeState>): void => {
    if (bound > run.bound) run.claim(bound, cubeTree.proofOf([leaf], shared), cubeTree.name);
  };
  let due = run.isWatched ? 0 : Infinity;
  run.counts.nodes = 1;
  run.clock.reserve(SECONDS_TO_VERIFY_A_TERM * whole.objective.exact.length);
  const root = solver.solveRoot(run, mirror ? halfOf(whole, mirror, 1) : whole, mirror ? 1 : 0, (better) => {
    if (run.counts.iterations < due) return;
    due = INTERIM_GROWTH * run.counts.iterations;
    claim(better());
  });
  run.clock.reserve(0);
  run.report("certify");
  claim(root);
  if (!root.branching || run.closesGap()) return withoutTree(run);
  return { tree: treeStart({ method: cubeTree, shared, root, absorb: ({ search }) => run.offer(search.best) }) };
}

/** Fixes the binary variable with the largest terms, if the problem is the same under v → −v. */
function mirrorOf(whole: Cube): CubeSplit | null {
  const { form, isBinary, upper } = whole;
  const weightOf = (i: number): number =>
    upper.reduce((sum, limit, j) => sum + (i === j ? 0 : Math.abs(form.data[(i + 1) * form.cols + j + 1]) * limit), 0) *
    upper[i];
  const candidates = isEven(whole) ? freeVariables(whole).filter((i) => isBinary[i]) : [];
  const weights = Float64Array.from(candidates, weightOf);
  return candidates.length > 0
    ? { type: "halves", variable: candidates[weights.indexOf(maxAbs(weights))], mirror: true }
    : null;
}
