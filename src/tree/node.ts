import type { CubeLeaf, CubeSplit } from "../certificate/cube/schema.js";
import type { Cut, Dual, Proof } from "../certificate/format.js";
import type { Branch, SumLeaf } from "../certificate/polyhedral/schema.js";
import type { Leaf, PolynomialProof, Split } from "../certificate/polynomial-format.js";
import type { Point } from "../run/point.js";
import type { Run } from "../run/run.js";
import type { Tally } from "../search/multistart.js";

// All that the tree and its threads know of a relaxation. `Shared` and `State` are plain data: arrays, typed arrays and
// objects without a class, so that they can go to another thread, or into a checkpoint.

export type AnyLeaf = Leaf | Dual | SumLeaf | CubeLeaf;
export type AnySplit = Split | Cut | Branch | CubeSplit;

/** What a relaxation makes of one region of the feasible set. */
export interface Bounded<State> {
  /** What `leaf` should prove there. It is a bound only once the verifier has agreed. */
  readonly bound: number;
  readonly leaf: AnyLeaf;
  /** Null where nothing is to be gained from a split. */
  readonly branching: Branching<State> | null;
}

export interface Branching<State> {
  readonly split: AnySplit;
  /** A split may set aside what cannot beat the best point. This is the bound that it proves for that. */
  readonly ceiling?: number;
  /** What the children start from. */
  readonly state: State;
}

export interface Child<State> {
  readonly parent: Branching<State>;
  /** 1 for the split's first half, and −1 for its second. */
  readonly sign: 1 | -1;
  /** The point to prune by. */
  readonly incumbent: Point | null;
}

export interface Outcome<State> {
  /** Null if the relaxation gave no bound. */
  readonly bounded: Bounded<State> | null;
  readonly search: Tally;
  readonly iterations: number;
  /** The relaxation's, in multiplications. */
  readonly work: number;
}

/**
 * Solves a child node in a run of its own, whose point is the incumbent. Unless the clock stops it, the outcome depends
 * only on the problem, the options, the shared data and the child, so any thread can compute it at any time.
 */
export type ChildSolver<State> = (run: Run, child: Child<State>) => Omit<Outcome<State>, "iterations">;

/** The part of a relaxation that a tree needs. */
export interface TreeMethod<Shared, State> {
  /** The relaxation's name, by which a thread finds it. */
  readonly name: string;
  /** Called once in each thread. */
  childSolver(run: Run, shared: Shared): ChildSolver<State>;
  /** The proof that a tree's nodes make, in depth-first order. */
  proofOf(nodes: (AnySplit | AnyLeaf)[], shared: Shared): Proof;
  /** The most numbers in that proof, whose text must fit in one string of 512 MiB. */
  readonly largestProof: number;
  /** About what one more thread would hold. */
  bytesPerThread(run: Run, shared: Shared): number;
  /** How long a child may go without a look at the clock. */
  secondsPerStep(run: Run, shared: Shared): number;
}

/** A solved root that leaves a gap. */
export interface TreeStart<Shared = object, State = unknown> {
  readonly method: TreeMethod<Shared, State>;
  readonly shared: Shared;
  readonly root: Bounded<State>;
  /** Tells the whole run of a child's search, when the tree takes up that child. */
  absorb(outcome: Outcome<State>): void;
}

/** What a tree needs once it has its nodes. */
export type TreeRules = Omit<TreeStart, "root">;

/** Hides the relaxation's own types, which the tree only passes back to it. */
export function treeStart<Shared extends object, State>(start: TreeStart<Shared, State>): TreeStart {
  return start as unknown as TreeStart;
}

/** The tally of a node that made no local search. Its relaxation may still have offered the run a point. */
export function withoutSearch(run: Run, incumbent: Point | null = null): Tally {
  return { best: run.point === incumbent ? null : run.point, starts: 0, hits: 0, work: 0 };
}

/** A mirrored split has only its first half. */
export function signsOf(split: AnySplit): readonly (1 | -1)[] {
  return split.type === "split" && split.mirror ? [1] : [1, -1];
}

/** Solves one child, wherever that is. `onStep` is called often. */
export function solveChild<State>(
  solver: ChildSolver<State>,
  whole: Run,
  child: Child<State>,
  { clock = whole.clock, onStep }: { clock?: Run["clock"]; onStep?: () => void },
): Outcome<State> {
  const run = whole.forChild(child.incumbent, clock, onStep);
  const outcome = solver(run, child);
  return { ...outcome, iterations: run.counts.iterations };
}

/** At most 400 MB of JSON. */
export const LARGEST_POLYNOMIAL_PROOF = 20_000_000;

/** The proof of a tree of lift or tangent bounds. */
export function polynomialTree(nodes: (AnySplit | AnyLeaf)[]): PolynomialProof {
  return { type: "tree", nodes: nodes as (Split | Leaf)[] };
}
