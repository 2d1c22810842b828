import { afterEach, describe, expect, test, vi } from "vitest";
import * as frames from "../../src/bounds/polyhedral/shor/frame.js";
import { CUTS, TREE } from "../../src/bounds/polyhedral/shor/settings.js";
import { NumericalError } from "../../src/linalg/kernels.js";
import { range } from "../../src/linalg/vector.js";
import { provesExactly } from "../certificate/rational.js";
import { hardCut, leastByEnumeration, mixedQuadratic, randomQuadratic, termsOf } from "../cube/problems.js";
import { expectOptimum, linear, quadratic, solveChecked } from "../solve/support.js";
import { backEnds } from "../support/kernels.js";
import { answered, solveOnThreads } from "../threads/support.js";
import { dice, dot } from "./support.js";

const SEEDS = [0, 1, 2];
const ones = (size) => Array(size).fill(1);
const valueOf = ({ matrix, vector }, v) => matrix.reduce((sum, row, i) => sum + v[i] * dot(row, v), dot(vector, v));
const gridOf = (size, values) =>
  size === 0 ? [[]] : gridOf(size - 1, values).flatMap((v) => values.map((value) => [...v, value]));
const leastOn = (points, form) => points.reduce((least, v) => Math.min(least, valueOf(form, v)), Infinity);
const sumsOf = ({ certificate }) => certificate.proof.nodes.filter(({ type }) => type === "sum");

const settings = { CUTS: { ...CUTS }, TREE: { ...TREE } };
afterEach(() => {
  vi.restoreAllMocks();
  Object.assign(CUTS, settings.CUTS);
  Object.assign(TREE, settings.TREE);
});

function expectShorProof(problem, optimum, options = {}, context = {}) {
  const result = expectOptimum(problem, optimum, { nodeLimit: 900, ...options }, context);
  expect(result.stats.relaxation).toBe("shor");
  expect(result.warnings).toEqual([]);
  expect(provesExactly(problem, result.certificate)).toBe(true);
  return result;
}

/** Concave, so that its least value on a polytope is at a vertex. */
function concaveQuadratic(seed, size) {
  const { matrix, vector } = dice(seed);
  const factor = matrix(size, size, 4);
  return { matrix: factor.map((a) => factor.map((b) => 0 - dot(a, b))), vector: vector(size, 30) };
}

/** A maximum cut that triangles do not bound, and that is too small for the cube. */
function smallCut() {
  const matrix = hardCut()
    .quadratic.matrix.slice(0, 11)
    .map((row) => row.slice(0, 11));
  const vector = matrix.map((row, i) => -matrix.reduce((sum, other, j) => sum + other[i] + row[j], 0) / 2);
  const x = { size: 11, lower: 0, upper: 1, integer: true };
  return {
    problem: { x, objective: termsOf({ matrix, vector }) },
    optimum: leastByEnumeration({ matrix, vector }, 0, 1),
  };
}

describe.each([
  ["with triangles", 6],
  ["without triangles", 0],
])("%s, it finds what enumeration does", (_, most) => {
  const expectLeast = (problem, optimum) => {
    CUTS.most = most;
    return expectShorProof(problem, optimum);
  };

  test.each(SEEDS)("on a polytope with whole vertices and a dependent equality, seed %d", (seed) => {
    const form = concaveQuadratic(seed, 10);
    const half = range(0, 10).map((i) => +(i < 5));
    const constraints = [linear(ones(10), "=", 5), linear(half, "<=", 2), linear(Array(10).fill(3), "=", 15)];
    const vertices = gridOf(10, [0, 1]).filter((v) => dot(ones(10), v) === 5 && dot(half, v) <= 2);
    expectLeast(
      { x: { size: 10, lower: 0, upper: 1, constraints }, objective: termsOf(form) },
      leastOn(vertices, form),
    );
  });

  test.each(SEEDS)("on a knapsack with a quadratic constraint, seed %d", (seed) => {
    const [form, limited] = [seed, seed + 10].map((some) => randomQuadratic(some, 11, { isWhole: true }));
    const weights = range(0, 11).map((i) => 20 + ((7 * i + seed) % 11));
    const constraints = [linear(weights, "<=", 140), quadratic(limited.matrix, "<=", 0.5, limited.vector)];
    const points = gridOf(11, [0, 1]).filter((v) => dot(weights, v) <= 140 && valueOf(limited, v) <= 0.5);
    const x = { size: 11, lower: 0, upper: 1, integer: true, constraints };
    expectLeast({ x, objective: termsOf(form) }, leastOn(points, form));
  });

  test.each(SEEDS)("on integers with four values, of which one is fixed, seed %d", (seed) => {
    const form = randomQuadratic(seed, 8);
    form.matrix.forEach((row, i) => (row[i] = i === 1 ? -1 : 3));
    const [lower, upper] = [-1, 2].map((limit) => range(0, 8).map((i) => (i === 0 ? 2 : limit)));
    const points = gridOf(7, [-1, 0, 1, 2]).map((v) => [2, ...v]);
    expectLeast({ x: { size: 8, lower, upper, integer: true }, objective: termsOf(form) }, leastOn(points, form));
  });

  test.each([0, 1])("with variables that end inside a box that is far from 0, seed %d", (seed) => {
    const form = mixedQuadratic(seed, 11, 7);
    const moved = form.vector.map((slope, i) =>
      form.matrix.reduce((sum, row, j) => sum - 50 * (row[i] + form.matrix[i][j]), slope),
    );
    const shifted = { ...form, vector: moved };
    const constant = -valueOf(shifted, Array(11).fill(50));
    const objective = [...termsOf(shifted), { type: "constant", value: constant }];
    const problem = { x: { size: 11, lower: 49, upper: 52 }, objective };
    expectLeast(problem, leastByEnumeration(form, -1, 2, 7));
  });
});

test("it proves the theorem of Motzkin and Straus for the Petersen graph, whose largest stable set has 4 vertices", () => {
  const pairs = range(0, 5).flatMap((a) => range(0, a).map((b) => [a, b]));
  const matrix = pairs.map((p) => pairs.map((q) => (p === q || !p.some((a) => q.includes(a)) ? 1 : 0) - 2));
  const x = { size: 10, lower: 0, constraints: [linear(ones(10), "=", 1)] };
  expectShorProof({ x, objective: [{ type: "quadratic", on: "x", matrix }] }, 1 / 4 - 2);
});

test.each(["<=", "="])("it bounds a free variable that stands for the objective by %s", (relation) => {
  const form = randomQuadratic(3, 13);
  const terms = [...termsOf(form), { type: "linear", on: "y", vector: [-1] }];
  const problem = {
    x: { size: 13, lower: 0, upper: 1, integer: true },
    y: { size: 1 },
    objective: [{ type: "linear", on: "y", vector: [1] }],
    constraints: [{ terms, relation, rhs: 0 }],
  };
  expectShorProof(problem, leastByEnumeration(form, 0, 1));
});

test("an inequality that the equalities make constant does not spoil the proof", () => {
  const form = concaveQuadratic(5, 9);
  const weights = [3, 7, 11, 3, 7, 11, 3, 7, 11];
  const constraints = [
    linear(weights, "=", 31),
    linear(
      weights.map((weight) => 7 * weight),
      "<=",
      217,
    ),
  ];
  // A vertex has at most one variable between its limits.
  const vertices = range(0, 9).flatMap((i) =>
    gridOf(8, [0, 1])
      .map((v) => v.toSpliced(i, 0, (31 - dot(weights.toSpliced(i, 1), v)) / weights[i]))
      .filter((v) => v[i] >= 0 && v[i] <= 1),
  );
  const problem = { x: { size: 9, lower: 0, upper: 1, constraints }, objective: termsOf(form) };
  expect(expectShorProof(problem, leastOn(vertices, form)).stats.nodes).toBeLessThan(20);
});

test("it maximises over x and y under a joint constraint", () => {
  const matrix = dice(4).matrix(6, 6, 9);
  const side = { size: 6, lower: 0, upper: 1, integer: true };
  const terms = ["x", "y"].map((on) => ({ type: "linear", on, vector: ones(6) }));
  const objective = [{ type: "bilinear", matrix }];
  const problem = { sense: "maximize", x: side, y: side, objective, constraints: [{ terms, relation: "=", rhs: 7 }] };
  const values = gridOf(12, [0, 1])
    .filter((v) => dot(ones(12), v) === 7)
    .map((v) => matrix.reduce((sum, row, i) => sum + v[i] * dot(row, v.slice(6)), 0));
  expectShorProof(problem, Math.max(...values));
});

test("gaps settle it in a few nodes where the least point of a convex form lies between whole numbers", () => {
  // Σ (v − 0.4)² is least at 0, and so is its sum with (Σv)².
  const matrix = range(0, 8).map((i) => range(0, 8).map((j) => 1 + +(i === j)));
  const objective = [...termsOf({ matrix, vector: Array(8).fill(-0.8) }), { type: "constant", value: 1.28 }];
  const constraints = [quadratic(matrix, ">=", -1)];
  const result = expectShorProof({ x: { size: 8, lower: -3, upper: 3, integer: true, constraints }, objective }, 1.28);
  expect(result.stats.nodes).toBeLessThan(10);
  expect(sumsOf(result)[0].gaps.length).toBeGreaterThan(0);
});

describe("a tree", () => {
  const { problem, optimum } = smallCut();

  test.each(backEnds)("closes the gap that the triangles leave, on $name", (kernels) => {
    const result = expectOptimum(problem, optimum, { nodeLimit: 900 }, { kernels });
    expect(result.stats.relaxation).toBe("shor");
    expect(result.stats.nodes).toBeGreaterThan(5);
    expect(sumsOf(result).some(({ triangles }) => triangles)).toBe(true);
  });

  test("is the same on two threads, and its bound holds at the node limit", () => {
    const [one, two] = [1, 2].map((threads) => solveOnThreads(problem, { nodeLimit: 15 }, { threads }));
    expect(one.result).toMatchObject({ status: "feasible", stoppedBy: "nodes" });
    expect(one.result.bound).toBeLessThanOrEqual(optimum);
    expect(provesExactly(problem, one.result.certificate)).toBe(true);
    expect(answered(two.tickets)).toBeGreaterThan(0);
    expect(two.result).toEqual(one.result);
  });

  test("goes on after its trial if no later root is better", () => {
    TREE.mostTrialNodes = 21;
    const log: unknown[] = [];
    expectOptimum(problem, optimum, { nodeLimit: 2000 }, { onLog: (entry) => log.push(entry) });
    expect(log).toContain("Relaxation shor: branching again.");
  });

  test("that is cancelled at its first bound keeps it", () => {
    let isCancelled = false;
    const onProgress = ({ bound }) => (isCancelled ||= bound !== null);
    const result = solveChecked(problem, {}, { onProgress, cancelled: () => isCancelled });
    expect(result).toMatchObject({ status: "feasible", stoppedBy: "cancelled" });
    expect(result.bound).toBeLessThanOrEqual(optimum);
  });

  test("survives nodes whose splitting breaks down", () => {
    const { frameAt } = frames;
    let calls = 0;
    vi.spyOn(frames, "frameAt").mockImplementation((...given) => {
      if (++calls % 20 === 0) throw new NumericalError("planted");
      return frameAt(...given);
    });
    expect(expectOptimum(problem, optimum, { nodeLimit: 900 }).warnings).toEqual([]);
    expect(calls).toBeGreaterThan(20);
  });
});

test.each([
  [
    "a variable has no limits",
    {
      size: 8,
      lower: 0,
      constraints: [
        quadratic(
          range(0, 8).map(() => ones(8)),
          ">=",
          1,
        ),
      ],
    },
    {},
  ],
  ["the gap's tolerance is too fine for it", { size: 8, lower: 0, upper: 1 }, { gap: 1e-13, absoluteGap: 0 }],
])("it leaves a problem to the others if %s", (reason, x, options) => {
  const matrix = range(0, 8).map((i) => range(0, 8).map((j) => (i === j ? 1 : i + j === 1 ? -0.5 : 2 + ((i * j) % 3))));
  const log: unknown[] = [];
  const problem = { x, objective: termsOf({ matrix, vector: Array(8).fill(-1) }) };
  solveChecked(problem, { nodeLimit: 1, ...options }, { onLog: (entry) => log.push(entry) });
  expect(log).toContain(`Relaxation shor: ended, as ${reason}.`);
});
