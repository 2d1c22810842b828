import { expect, test } from "vitest";
import { JobSolver } from "../../jobs/solving/job-solver.js";
import { freeze, thaw } from "../../jobs/solving/encoding.js";
import { range } from "../../src/linalg/vector.js";
import { verifyResult } from "../../src/certificate/result/verify.js";
import { provesExactly } from "../certificate/rational.js";
import { decode, encode } from "../jobs/support/common.js";
import { linear } from "../solve/support.js";
import { backEnds } from "../support/kernels.js";
import { answered, solveOnThreads } from "../threads/support.js";
import { convexInIntegers } from "./quadratic-programs.js";
import { dice, dot } from "./support.js";

const [kernels] = backEnds;
const SIZE = 10;
const { between } = dice(1);
const weights = range(0, SIZE).map(() => between(200, 220));
const profits = weights.map((weight) => weight + between(10, 30));
/** Four items fit, and in a relaxation half of a fifth, so the tree is large. */
const capacity = 950;
const pairs = range(0, SIZE / 2).map((i) => [i, i, between(-5, 5)]);
const [ofX, ofY] = [0, 1].map((half) => (vector) => ({
  type: "linear",
  on: "xy"[half],
  vector: vector.slice((half * SIZE) / 2, ((half + 1) * SIZE) / 2),
}));
const side = { size: SIZE / 2, lower: 0, upper: 1, integer: true };

/** A knapsack, in which some pairs of items are worth more or less than their parts. */
const knapsack: any = {
  sense: "maximize",
  x: { ...side, constraints: [linear(Array(SIZE / 2).fill(1), ">=", 1)] },
  y: side,
  objective: [ofX(profits), ofY(profits), { type: "bilinear", matrix: { entries: pairs } }],
  constraints: [{ terms: [ofX(weights), ofY(weights)], relation: "<=", rhs: capacity }],
};
const optimum = Math.max(
  ...range(0, 2 ** SIZE)
    .map((bits) => range(0, SIZE).map((i) => (bits >> i) & 1))
    .filter((v) => dot(weights, v) <= capacity && v.slice(0, SIZE / 2).includes(1))
    .map((v) => pairs.reduce((sum, [i, j, bonus]) => sum + bonus * v[i] * v[SIZE / 2 + j], dot(profits, v))),
);

function expectProven(result, certificate) {
  expect(result).toMatchObject({ status: "optimal", objective: optimum });
  expect(certificate.proof.type).toBe("polyhedral");
  expect(verifyResult(knapsack, certificate, { result }, kernels).reason).toBeNull();
  expect(provesExactly(knapsack, certificate)).toBe(true);
}

test("two threads give the result and the certificate of one", () => {
  const [one, two] = [1, 2].map((threads) => solveOnThreads(knapsack, { nodeLimit: 5000 }, { threads }));
  expect(answered(two.tickets)).toBeGreaterThan(0);
  expect(two.result).toEqual(one.result);
  const { certificate, ...result } = two.result;
  expectProven(result, certificate);
});

test("so they do where a convex block has a column for each square", () => {
  const { problem } = convexInIntegers(2);
  // A tilt moves the optimum off the planted point, so the root does not settle it.
  problem.objective.push({ type: "linear", on: "x", vector: dice(2).vector(problem.x.size, 9) });
  const [one, two] = [1, 2].map((threads) => solveOnThreads(problem, { nodeLimit: 5000 }, { threads }));
  expect(answered(two.tickets)).toBeGreaterThan(0);
  expect(two.result).toEqual(one.result);
});

/** Runs a job from its stored documents, and keeps those of the checkpoint at one split. */
function attempt(stored, checkpointAt) {
  const kept: any = {};
  let splits = 0;
  const solver = new JobSolver(
    { kind: "solve", spent: 0, nextShard: 0, shards: [], ...stored },
    {
      context: { kernels, cancelled: () => false },
      answer: (context) => ({ result: encode(context.solveAll([knapsack], { timeLimit: 3600 }, context)) }),
      keep: (documents) => Object.assign(kept, kept.trees ? {} : documents),
      width: () => (splits++ === checkpointAt ? 0 : 1),
    },
  );
  const [solution] = decode(solver.solve().result);
  return { ...solution, kept, splits };
}

test("a tree goes on from its checkpoint", () => {
  const first = attempt({}, 3);
  const second = attempt({ ledger: first.kept.ledger, trees: first.kept.trees }, -1);
  expectProven(second.result, second.certificate);
  expect(second.result.warnings).toEqual([]);
  expect(second.splits).toBeGreaterThan(0);
  expect(second.splits).toBeLessThan(first.splits);
});

test("a stored tree with other columns is begun again", () => {
  const { kept } = attempt({}, 3);
  const trees: any = thaw(kept.trees);
  for (const { shared } of trees.values()) shared.columns++;
  const { result, certificate } = attempt({ ledger: kept.ledger, trees: freeze(trees) }, -1);
  expectProven(result, certificate);
  expect(result.warnings.map(({ code }) => code)).toEqual(["checkpoint"]);
});
