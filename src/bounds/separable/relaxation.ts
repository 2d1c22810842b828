import type { Cut, SeparableProof } from "../../certificate/format.js";
import { faultOf } from "../../certificate/rejection.js";
import { readProgram, type Program } from "../../certificate/separable/program.js";
import { separableFault } from "../../certificate/separable/rows.js";
import { InputError } from "../../input-error.js";
import { extensionIn, jointOrIntegerIn } from "../../problem/schema/extensions.js";
import type { Run } from "../../run/run.js";
import { treeStart, withoutSearch, type TreeMethod } from "../../tree/node.js";
import { withoutTree, type Relaxation, type RootOutcome } from "../relaxation.js";
import { slightDiagonal } from "./diagonal.js";
import { DualAscent } from "./dual-ascent.js";
import { iterateAt } from "./duals.js";
import { modelOf, obstacleIn, type SeparableModel } from "./model.js";
import { SeparableNodeSolver, type SeparableState } from "./node-solver.js";
import { Rounding } from "./rounding.js";
import { LIMITS } from "./settings.js";
import { tuneDiagonal } from "./tuning.js";

/** What all nodes of one tree have in common. */
interface SeparableShared {
  /** The diagonal that the solver takes out of a dense form, and the one that the form is proven to exceed. */
  readonly d: Float64Array;
  readonly proven: number[] | null;
  /** How many terms have that form. */
  readonly denseTerms: number;
}

const separableTree: TreeMethod<SeparableShared, SeparableState> = {
  name: "separable",
  largestProof: LIMITS.proofNumbers,
  proofOf: (nodes, { proven, denseTerms }) => ({
    type: "separable",
    diagonals: Array.from({ length: denseTerms }, () => proven ?? []),
    nodes: nodes as SeparableProof["nodes"],
  }),
  // A dense form is held as the problem has it, and once more as a matrix.
  bytesPerThread: (_, { d, proven }) => 2000 * d.length + (proven ? 24 * d.length ** 2 : 0),
  secondsPerStep: () => 0,
  childSolver(whole, { d, proven }) {
    const model = modelOf(readProgram(whole.problem, whole.forms));
    const solver = new SeparableNodeSolver(new DualAscent(whole.kernels, model, d, proven));
    return (run, { parent, sign, incumbent }) => {
      const bounded = solver.solveChild(run, parent.split as Cut, parent.state, sign);
      return {
        bounded,
        search: withoutSearch(run, incumbent),
        work: 0,
      };
    };
  },
};

/** A convex form, plus functions of one variable each. It has its own search, and needs no presolve. */
export const separable: Relaxation<{ readonly run: Run }> = {
  name: separableTree.name,
  tree: separableTree,
  obstacle: ({ run }) => separableFault(run.problem),
  secondsToStart: () => 0,
  solveRoot({ run }) {
    const program = programOf(run);
    const mostRows = isPlain(run) ? LIMITS.linearRowsOfPolynomial : LIMITS.linearRows;
    const obstacle =
      typeof program === "string" ? program : (obstacleIn(program, mostRows) ?? betterSuited(run, program));
    return obstacle === null ? solveModel(run, modelOf(program as Program)) : passOn(run, obstacle);
  },
};

function programOf({ problem, forms }: Run): Program | string {
  let program: Program | undefined;
  return faultOf(() => (program = readProgram(problem, forms)))?.replace(/^\/proof: /, "") ?? (program as Program);
}

/** Whether the other relaxations suit it as well as this one does. */
function isPlain({ problem }: Run): boolean {
  return extensionIn(problem) === null && jointOrIntegerIn(problem) === null;
}

/** Without a dense form, integers and joint constraints are better left to the simplex method. */
function betterSuited(run: Run, { forms, size }: Program): string | null {
  const isLeft =
    !isPlain(run) && extensionIn(run.problem) === null && forms.length === 0 && size <= LIMITS.leftToSimplex;
  return isLeft ? "there is no dense form" : null;
}

/** No other relaxation takes pieces or factors. */
function passOn({ problem }: Run, reason: string): RootOutcome {
  const extension = extensionIn(problem);
  if (!extension) return { passed: reason };
  throw new InputError(extension.place, `${extension.what} is not supported in this problem, as ${reason}`);
}

function solveModel(run: Run, model: SeparableModel): RootOutcome {
  const { form, size, disjunctive, program } = model;
  const given = run.options.start && Float64Array.from(run.options.start.x);
  const first = iterateAt(model, given ?? new Float64Array(size));
  const dense = form?.kind === "dense" ? form : null;
  const tuned = dense && disjunctive.length > 0 ? tuneDiagonal(run, model, dense, first) : null;
  const isTuned = dense && tuned && run.forms.exceeds(run.kernels, dense, Array.from(tuned.d));
  const proven = isTuned ? Array.from(tuned.d) : dense && slightDiagonal(run, dense);
  if (dense && !proven) return passOn(run, "a quadratic part is not convex");
  const shared = { d: isTuned ? tuned.d : new Float64Array(size), proven, denseTerms: program.denseTerms.length };

  const ascent = new DualAscent(run.kernels, model, shared.d, proven);
  const mayPass = extensionIn(run.problem) === null;
  // The other relaxations start again from nothing, and a point far out would mislead them.
  const trial = mayPass ? run.forChild(null, run.clock) : run;
  if (given) new Rounding(trial, ascent).offer(given);
  const root = new SeparableNodeSolver(ascent).solveRoot(trial, tuned?.start ?? first);
  const isSettled = root && (root.bound === Infinity || trial.closesGap(root.bound));
  const isFar = trial.point?.v.some((value) => Math.abs(value) >= model.far / 2);
  const goesOn = !isPlain(run) && root && root.bound > -Infinity && !isFar;
  if (mayPass && !isSettled && !goesOn) return { passed: "it leaves a gap" };
  if (mayPass) run.counts.iterations += trial.counts.iterations;
  run.counts.nodes = 1;
  run.offer(trial.point);
  run.report("certify");
  if (root) run.claim(root.bound, separableTree.proofOf([root.leaf], shared), separableTree.name);
  if (run.point?.v.some((value) => Math.abs(value) === model.far)) {
    run.warn("may-be-unbounded", "The objective was still improving far from the origin. Give the variables limits.");
  }
  if (mayPass && !isSettled && !root?.branching && !run.clock.isOver()) return { passed: "it leaves a gap" };
  if (!root?.branching || run.closesGap()) return withoutTree(run);
  if (disjunctive.length > 0 && form && !isTuned && model.objective.square.every((square) => square === 0)) {
    const advice = 'For a covariance from fewer periods than assets, the estimator "ledoit-wolf" cures that';
    run.warn(
      "singular",
      `The quadratic form is singular, which makes counts and minimum sizes slow to prove. ${advice}.`,
    );
  }
  return { tree: treeStart({ method: separableTree, shared, root, absorb: ({ search }) => run.offer(search.best) }) };
}
