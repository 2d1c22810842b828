import { cube } from "../bounds/cube/relaxation.js";
import { lift } from "../bounds/lift/relaxation.js";
import { norms } from "../bounds/norms/relaxation.js";
import { convex } from "../bounds/polyhedral/convex/relaxation.js";
import { largePolyhedral, polyhedral } from "../bounds/polyhedral/relaxation.js";
import { shor } from "../bounds/polyhedral/shor/relaxation.js";
import type { Relaxation, Workspace } from "../bounds/relaxation.js";
import { pausingForSecondLevel, secondLevel } from "../bounds/second-level/relaxation.js";
import { separable } from "../bounds/separable/relaxation.js";
import { squares } from "../bounds/squares/relaxation.js";
import { tangent } from "../bounds/tangent/relaxation.js";
import type { Run } from "../run/run.js";
import type { TreeMethod } from "../tree/node.js";

/** These find their own points, and are tried first. */
export const SELF_CONTAINED: readonly Relaxation<{ readonly run: Run }>[] = [separable, convex, cube];

/** In the order in which `auto` tries them, after the presolve and a first search. */
export const RELAXATIONS: readonly Relaxation<Workspace>[] = [
  tangent,
  shor,
  polyhedral,
  pausingForSecondLevel(lift),
  secondLevel,
  largePolyhedral,
  squares,
  norms,
];

/** Those whose proofs another proof can hold. */
export const SEMIDEFINITE: readonly Relaxation<Workspace>[] = [tangent, lift];

export function treeMethodNamed(name: string): TreeMethod<object, unknown> {
  const method = [...SELF_CONTAINED, ...RELAXATIONS].find((relaxation) => relaxation.name === name)?.tree;
  if (!method) throw new Error(`no relaxation named ${name} has a tree`);
  return method as TreeMethod<object, unknown>;
}
