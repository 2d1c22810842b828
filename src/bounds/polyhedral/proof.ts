import type { PolyhedralProof } from "../../certificate/polyhedral/schema.js";
import type { Run } from "../../run/run.js";
import type { AnyLeaf, AnySplit } from "../../tree/node.js";

/** The proof of a tree of sums, whichever relaxation found them. */
export function polyhedralProof(nodes: (AnySplit | AnyLeaf)[]): PolyhedralProof {
  return { type: "polyhedral", nodes: nodes as PolyhedralProof["nodes"] };
}

/** Claims a root's bound, if it is better than the run's. */
export function claimRoot(run: Run, { bound, leaf }: { bound: number; leaf: AnyLeaf }, relaxation: string): void {
  if (bound > run.bound) run.claim(bound, polyhedralProof([leaf]), relaxation);
}
