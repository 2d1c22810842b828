import { expect, test } from "vitest";
import { range } from "../../src/linalg/vector.js";
import { linearProgram } from "./linear-programs.js";
import {
  concaveProgram,
  convexInIntegers,
  hyperbolas,
  integerProgram,
  plantedConvex,
  spreadPoints,
  sumOfSquares,
} from "./quadratic-programs.js";
import { expectAnswer, rescaled } from "./support.js";

test.each([
  ["linear programs, against their vertices", linearProgram, 100, ["infeasible", "optimal", "unbounded"]],
  ["convex programs with a planted KKT point", plantedConvex, 40, ["optimal"]],
  ["sums of squares on free variables", sumOfSquares, 60, ["optimal"]],
  ["integer programs with joint constraints, against every point", integerProgram, 40, ["infeasible", "optimal"]],
  ["concave programs with joint constraints, against every vertex", concaveProgram, 60, ["infeasible", "optimal"]],
  ["the nearest points of hyperbolas", hyperbolas, 5, ["optimal"]],
])("%s", (_, family, seeds, statuses) => {
  const results = range(1, seeds + 1).map((seed) => {
    try {
      return expectAnswer(family(seed));
    } catch (cause) {
      throw new Error(`seed ${seed}: ${cause.message}`, { cause });
    }
  });
  expect([...new Set(results.map(({ status }) => status))].toSorted()).toEqual(statuses);
  expect(results.map(({ certificate }) => certificate?.proof.type)).toContain("polyhedral");
});

test.each([1, 2, 3, 4])("a dense convex constraint on integers, from the seed %i", (seed) =>
  expect(expectAnswer(convexInIntegers(seed)).stats.relaxation).toBe("polyhedral"),
);

// The corners are best for four points, and with the centre for five.
test.each([
  [4, 1],
  [5, 0.5],
])("%i points in a square are kept apart", (count, answer) =>
  expect(expectAnswer({ problem: spreadPoints(count), answer }).stats.relaxation).toBe("polyhedral"),
);

test.each([500, 2073, 2682, 2791])("a convex program whose optimal set is unbounded, from the seed %i", (seed) =>
  expect(expectAnswer(plantedConvex(seed)).stats.relaxation).toBe("convex"),
);

test.each([81, 90, 99, 741, 2019])("a badly scaled convex program, from the seed %i", (seed) =>
  expect(expectAnswer(rescaled(plantedConvex, seed)).stats.relaxation).toBe("convex"),
);

test.each([3264, 3479, 3713, 4563, 5021, 5516])("a badly scaled linear program has a ray, from the seed %i", (seed) =>
  expect(expectAnswer(rescaled(linearProgram, seed)).status).toBe("unbounded"),
);
