import { expect, test } from "vitest";
import { linearModelOf } from "../../src/bounds/polyhedral/model.js";
import { readProgram } from "../../src/certificate/polyhedral/program.js";
import { range } from "../../src/linalg/vector.js";
import { linear, solveChecked } from "../solve/support.js";
import { backEnds } from "../support/kernels.js";
import { objectiveAt } from "../support/literal.js";
import { dice, dot } from "./support.js";

const SIZE = 8;
const PRODUCTS = (SIZE * (SIZE + 1)) / 2;
const formOf = (diagonal) => range(0, SIZE).map((i) => range(0, SIZE).map((j) => (i === j ? diagonal : 1)));
const bounded = { lower: -5, upper: 5 };

function leanModel(side, matrix) {
  const problem: any = { x: { size: SIZE, ...side }, objective: [{ type: "quadratic", on: "x", matrix }] };
  return { problem, ...linearModelOf(backEnds[0], readProgram(problem, ""), true) };
}

// The eigenvalues are the diagonal less 1, and the diagonal plus 7.
test.each([
  ["a definite form", {}, 3, SIZE, 0],
  ["a singular form within limits", bounded, 1, SIZE, 0],
  ["a singular form without limits", {}, 1, 0, PRODUCTS],
  ["an indefinite form", bounded, 0.5, 0, PRODUCTS],
  ["a definite form in binaries", { lower: 0, upper: 1, integer: true }, 3, 0, PRODUCTS],
])("the columns of %s give its value", (_, side, diagonal, squares, products) => {
  const { problem, columns, cost } = leanModel(side, formOf(diagonal));
  expect([columns.forms.length, columns.pairs.length]).toEqual([squares, products]);
  const v = Float64Array.from(dice(1).vector(SIZE, 5));
  const lifted = range(0, columns.size).map((column) => columns.exactly(column, v));
  expect(dot(lifted, cost)).toBeCloseTo(objectiveAt(problem, [...v], []), 8);
});

test("the root multiplies the constraints of every one of several like parts", () => {
  // Pattern j is cut xⱼ times, has y[4i + j] pieces of kind i, and costs a little to set up if x[4 + j] is 1. With 5 pieces
  // in a pattern, 38 pieces take 7.6 cuts.
  const [patterns, demands] = [range(0, 4), [8, 7, 12, 11]];
  const setUp = patterns.map((j) =>
    linear(
      range(0, 8).map((k) => (k === j ? 1 : k === 4 + j ? -12 : 0)),
      "<=",
      0,
    ),
  );
  const fits = patterns.map((j) => linear({ entries: demands.map((_, i) => [4 * i + j, 1]) }, "<=", 5));
  const problem = {
    x: { size: 8, lower: 0, upper: [12, 12, 12, 12, 1, 1, 1, 1], integer: true, constraints: setUp },
    y: { size: 16, lower: 0, upper: 5, integer: true, constraints: fits },
    objective: [{ type: "linear", on: "x", vector: [1, 1, 1, 1, 0.1, 0.2, 0.3, 0.4] }],
    constraints: demands.map((rhs, i) => ({
      terms: [{ type: "bilinear", matrix: { entries: patterns.map((j) => [j, 4 * i + j, 1]) } }],
      relation: ">=",
      rhs,
    })),
  };
  expect(solveChecked(problem, { nodeLimit: 1 }).bound).toBeGreaterThan(7.6);
});
