import fc from "fast-check";
import { expect, it } from "vitest";
import { InputError } from "../../src/input-error.js";
import { checkProblem } from "../../src/problem/schema/check.js";
import { checkOptions } from "../../src/solve/check-options.js";
import { solve } from "../../src/solve/solve.js";
import { backEnds } from "../support/kernels.js";
import { randomProblem } from "../support/random-problems.js";

const withTerm = (term) => ({ x: { size: 2 }, y: { size: 3 }, objective: [term] });
const withX = (x) => ({ x: { size: 2, ...x }, objective: [] });

it.each([
  [
    withTerm({
      type: "bilinear",
      matrix: [
        [1, 2, 3],
        [1, 2],
      ],
    }),
    "/objective/0/matrix/1: expected 3 numbers, got 2",
  ],
  [
    withTerm({
      type: "bilinear",
      matrix: [
        [1, "2", 3],
        [1, 2, 3],
      ],
    }),
    '/objective/0/matrix/0/1: expected a number, got "2"',
  ],
  [
    withTerm({ type: "diagonal", matrix: { entries: [[0, 3, 1]] } }),
    "/objective/0/matrix/entries/0/1: expected an index from 0 to 2, got 3",
  ],
  [withTerm({ type: "cubic" }), "/objective/0/type: expected one of quartic, "],
  [withTerm({ type: "constant", value: Infinity }), "/objective/0/value: expected a number, got a number too large"],
  [{ x: { size: 1 }, objective: [{ type: "bilinear", matrix: [[1]] }] }, "/objective/0: this bilinear term needs y"],
  [withX({ constraint: [] }), '/x: unknown key "constraint"'],
  [withX({ lower: [0] }), "/x/lower: expected 2 numbers, got 1"],
  [
    withX({ constraints: [{ type: "linear", vector: [1, 1], relation: "<", rhs: 1 }] }),
    "/x/constraints/0/relation: expected one of <=, >=, =",
  ],
  [withX({ constraints: [{ type: "sphere", radius: -1 }] }), "/x/constraints/0/radius: must be >= 0"],
  [[], "expected an object, got a list of 0"],
])("names the place and the cause of mistake %#", (problem, message) => {
  expect(() => checkProblem(problem)).toThrow(message);
});

it("checks a start against the problem", () => {
  expect(() => checkOptions({ start: { x: [1] } }, withX({}), "/options")).toThrow(
    "/options/start/x: expected 2 numbers, got 1",
  );
});

function placesIn(value, parent, key) {
  const inner =
    typeof value === "object" && value !== null ? Object.keys(value).flatMap((k) => placesIn(value[k], value, k)) : [];
  return parent ? [[parent, key], ...inner] : inner;
}

it("solves or refuses a problem with any few values replaced", () => {
  const extreme = fc.constantFrom(0, -1, 1, 2, 1e-320, 1e-160, 1e160, -1e160, 1e308, -1e308);
  const edit = fc.tuple(fc.nat(), fc.oneof({ arbitrary: extreme, weight: 4 }, fc.jsonValue({ maxDepth: 1 })));
  const outcomes = new Set();
  const check = (seed, edits) => {
    const input = randomProblem(seed, 2, 2);
    for (const [where, value] of edits) {
      const places = placesIn(input);
      const [parent, key] = places[where % places.length];
      parent[key] = structuredClone(value);
    }
    try {
      checkProblem(input);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      outcomes.add("refused");
      return;
    }
    let now = 0;
    const { result } = solve(input, { timeLimit: 2 }, { kernels: backEnds[0], now: () => (now += 1e-3) });
    expect(JSON.parse(JSON.stringify(result))).toEqual(result);
    outcomes.add(result.status);
  };
  fc.assert(fc.property(fc.nat(), fc.array(edit, { minLength: 1, maxLength: 2 }), check), {
    seed: 1,
    numRuns: 400,
    endOnFailure: true,
  });
  expect([...outcomes]).toEqual(expect.arrayContaining(["refused", "optimal", "feasible", "infeasible"]));
});
