import type { Ending } from "../run/result.js";
import { Run } from "../run/run.js";
import { growTree } from "../tree/branch-and-bound.js";
import type { Growth } from "../tree/checkpoint.js";

/** A tree that has closed less of its root's gap than this may still be behind a root that is taken to its end. */
const SAFE_GAIN = 0.5;
/** The share of the time limit after which such a tree pauses for that root. Any sooner would cost proofs of optimality. */
const PATIENCE = 0.7;

/**
 * Grows a tree whose root stopped early, at `rootBound`. If the tree gains little, `solve` does what it would with a node
 * limit of 1, so that a longer run does not end with a weaker bound. The tree learns nothing from that, and so stays the same.
 */
export function growBesideRoot(
  run: Run,
  growth: Growth,
  rootBound: number,
  solve: (run: Run) => Ending,
  trialNodes: number = Infinity,
): Ending {
  const { clock } = run;
  const isLagging = (): boolean => {
    const bound = Math.max(run.bound, growth.tree.bound);
    return run.point !== null && !run.closesGap(bound) && bound - rootBound < SAFE_GAIN * (run.cutoff - rootBound);
  };
  let isPaused = false;
  const ending = growTree(run, growth, trialNodes, () => (isPaused = clock.shareUsed > PATIENCE && isLagging()));
  // After a trial, the later roots have their turn anyway.
  if ((isPaused || trialNodes === Infinity) && isLagging() && !clock.isOver()) claimRootAlone(run, solve);
  return isPaused ? growTree(run, growth) : ending;
}

function claimRootAlone(run: Run, solve: (run: Run) => Ending): void {
  const { problem, options, kernels, clock, forms, model } = run;
  run.log("The tree has gained little, so its root is taken to its end.");
  const alone = new Run(problem, { ...options, nodeLimit: 1 }, kernels, clock, {
    model,
    forms,
    onStep: () => run.report(),
  });
  const { result, certificate } = alone.finish(solve(alone));
  if (certificate && alone.bound > run.bound) run.claim(alone.bound, certificate.proof, result.stats.relaxation ?? "");
}
