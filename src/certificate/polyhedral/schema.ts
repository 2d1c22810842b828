import type { Static } from "typebox";
import { Strict, Tagged, Vector } from "../../problem/schema/builders.js";
import { Type } from "../../problem/schema/type.js";

const Index = Type.Integer({ minimum: 0 });
const Exacts = Type.Array(Type.Union([Type.Number(), Type.String()]));

const SUM = {
  weights: Exacts,
  facts: Type.Array(Index),
  ends: Type.Optional(Vector),
  squares: Type.Optional(Type.Array(Exacts)),
  gaps: Type.Optional(Exacts),
  triangles: Type.Optional(Vector),
};

const StepSchema = Strict({ ...SUM, limits: Vector });
const Steps = Type.Array(StepSchema);
const SumLeafSchema = Strict({ type: Type.Literal("sum"), steps: Steps, ...SUM });
const BranchSchema = Strict({ type: Type.Literal("branch"), steps: Steps, variable: Index, at: Type.Number() });

/** docs/polyhedral-proofs.md defines every field. */
export const PolyhedralProofSchema = Strict({
  type: Type.Literal("polyhedral"),
  nodes: Type.Array(Tagged([BranchSchema, SumLeafSchema], "A node, in depth-first order")),
});

export type PolyhedralProof = Static<typeof PolyhedralProofSchema>;
export type Step = Static<typeof StepSchema>;
export type Sum = Omit<Step, "limits">;
export type SumLeaf = Static<typeof SumLeafSchema>;
export type Branch = Static<typeof BranchSchema>;
