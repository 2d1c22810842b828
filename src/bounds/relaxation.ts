import type { Geometry } from "../presolve/frame/geometry.js";
import type { Ending } from "../run/result.js";
import type { Run } from "../run/run.js";
import type { PointFinder } from "../search/point-finder.js";
import type { Outcome, TreeStart } from "../tree/node.js";

/** A run after its presolve and its first search. */
export interface Workspace {
  readonly run: Run;
  /** The presolve's facts and frames for x and y. Null if it was skipped. */
  readonly sides: readonly Geometry[] | null;
  readonly finder: PointFinder;
  /** Solves a subproblem with the tangent bound and the lift. */
  readonly solve: (run: Run) => Ending;
}

/**
 * What comes of a root: a tree to grow, an end, or the reason why the next relaxation should have its turn. A tree with
 * `trialNodes` pauses at that size, and goes on only if no later root does better.
 */
export type RootOutcome =
  | { readonly tree: TreeStart; readonly trialNodes?: number }
  | { readonly ending: Ending }
  | { readonly passed: string };

/** One way to prove a bound. CONTRIBUTING.md says how to add one. */
export interface Relaxation<Needs extends { readonly run: Run }> {
  readonly name: string;
  /** Why it does not apply, or null if it does. */
  obstacle(needs: Needs): string | null;
  /** About how long the part of its root takes that cannot be interrupted. */
  secondsToStart(needs: Needs): number;
  /** Solves the root, and hands its proof to `Run.claim`. */
  solveRoot(needs: Needs): RootOutcome;
  /** Whether a root that will be split stops sooner than it would with a node limit of 1. */
  stopsRootEarly?(needs: Needs): boolean;
  /** Set if its root is not worth its time while an earlier tree waits to go on. */
  readonly isLastResort?: boolean;
  /** Its `TreeMethod`, if it can branch. */
  readonly tree?: { readonly name: string };
}

/** A tree's `absorb` for a run that goes on with its random starts, for this share of the tree's work. */
export function searchingBeside(
  finder: PointFinder,
  share: number,
): (outcome: Pick<Outcome<unknown>, "search" | "work">) => void {
  let treeWork = 0;
  return ({ search, work }) => {
    finder.absorb(search);
    finder.continueUpTo(share * (treeWork += work));
  };
}

/** For a root that cannot or need not be split. */
export function withoutTree(run: Run): RootOutcome {
  return { ending: run.options.nodeLimit === 1 ? "nodes" : "method" };
}
