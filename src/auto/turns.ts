import type { Relaxation } from "../bounds/relaxation.js";
import { Rejection } from "../certificate/rejection.js";
import type { Ending } from "../run/result.js";
import type { Run } from "../run/run.js";
import { growTree, plantTree } from "../tree/branch-and-bound.js";
import type { Growth } from "../tree/checkpoint.js";
import { describeEnding } from "./explain.js";
import { growBesideRoot } from "./lagging-tree.js";

/** A later root takes over from a tree on trial if it closes this share of the gap that the tree has left. */
const GAIN_TO_TAKE_OVER = 0.1;

/** Gives each relaxation its turn, until one settles the run or meets a limit. Null if none did. `solve` starts afresh. */
export function tryInTurn<Needs extends { run: Run }>(
  relaxations: readonly Relaxation<Needs>[],
  needs: Needs,
  solve: (run: Run) => Ending,
): Ending | null {
  const { run } = needs;
  const say = (name: string, text: string): void => run.log(`Relaxation ${name}: ${text}.`);
  /** A tree that has had its trial, and goes on unless a later root is better. */
  let waiting: Growth | null = null;
  let last: Ending | null = null;
  /** The bound of each tree's root, if that stopped early. */
  const earlyRoots = new Map<Growth, number>();
  const grow = (growth: Growth, trialNodes?: number): Ending => {
    const rootBound = earlyRoots.get(growth);
    const ending = unlessRejected(run, growth.rules.method.name, () =>
      rootBound === undefined
        ? growTree(run, growth, trialNodes)
        : growBesideRoot(run, growth, rootBound, solve, trialNodes),
    );
    return ending ?? "method";
  };
  const isFinal = (name: string, ending: Ending): boolean => {
    say(name, `ended, as ${describeEnding(run, ending)}`);
    last = ending;
    return isSettled(run) || (ending !== "method" && !waiting);
  };

  for (const relaxation of relaxations) {
    const { name } = relaxation;
    const obstacle =
      relaxation.obstacle(needs) ??
      (waiting && relaxation.isLastResort ? "an earlier tree is waiting" : null) ??
      (run.clock.allows(relaxation.secondsToStart(needs)) ? null : "too little time is left");
    if (obstacle !== null) {
      say(name, `skipped, as ${obstacle}`);
      continue;
    }
    run.report("relax");
    say(name, "solving the root");
    const before = run.bound;
    const outcome = unlessRejected(run, name, () => relaxation.solveRoot(needs)) ?? {
      passed: "its proof cannot be checked",
    };
    run.logRow();
    if ("passed" in outcome) {
      say(name, `ended, as ${isSettled(run) ? describeEnding(run, "method") : outcome.passed}`);
      if (run.closesGap()) return "gap";
    } else if ("ending" in outcome) {
      if (isFinal(name, outcome.ending)) return outcome.ending;
    } else if (waiting && !hasGained(run, before)) say(name, "ended, as the earlier tree has done as well");
    else {
      say(name, "branching");
      const growth = plantTree(run, outcome.tree);
      if (run.options.nodeLimit !== 1 && relaxation.stopsRootEarly?.(needs)) earlyRoots.set(growth, run.bound);
      const ending = grow(growth, outcome.trialNodes);
      if (ending === "nodes" && outcome.trialNodes !== undefined && !isSettled(run)) {
        say(name, "paused, to see whether a later root is better");
        [waiting, last] = [growth, ending];
        continue;
      }
      if (ending !== "method") waiting = null;
      if (isFinal(name, ending)) return ending;
    }
  }
  if (!waiting) return last;
  const { name } = waiting.rules.method;
  say(name, "branching again");
  run.counts.nodes = waiting.tree.nodes;
  const ending = grow(waiting);
  isFinal(name, ending);
  return ending;
}

/** A relaxation tries its steps with the verifier's own code, which refuses one that is too large to check. */
function unlessRejected<Value>(run: Run, name: string, action: () => Value): Value | null {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    run.clock.reserve(0);
    run.warn("too-large", `The relaxation ${name} was given up, as ${error.message.replace(/^: /, "")}.`);
    return null;
  }
}

function isSettled(run: Run): boolean {
  return run.closesGap() || run.bound === Infinity || run.ray !== null || run.clock.isOver();
}

function hasGained({ bound, point }: Run, before: number): boolean {
  if (!point || before === -Infinity) return point !== null && bound > before;
  return bound - before > GAIN_TO_TAKE_OVER * (point.value - before);
}
