import { expect, it } from "vitest";
import { budget, generate, vectorOf } from "../../bench/families.js";
import { Random } from "../../src/linalg/random.js";
import { presolve } from "../../src/presolve/presolve.js";
import { readModel } from "../../src/problem/model.js";
import { openContext } from "../../src/run/context.js";
import { Run } from "../../src/run/run.js";
import { Multistart } from "../../src/search/multistart.js";
import { regionOf } from "../../src/search/sampling-region.js";
import { backEnds } from "../support/kernels.js";
import { violationAt } from "../support/literal.js";
import { diagonalMatrix, quadratic } from "./support.js";

function descendOnce(problem, start?: Float64Array) {
  const model = readModel(problem);
  const search = new Multistart(backEnds[0], model, [regionOf(model.x, null), regionOf(model.y, null)], 1);
  search.descendFrom(start ?? search.sample(), false, () => false);
  return { model, ...search.best };
}

it.each(["capped", "ellipsoid", "mixed", "simplex", "twogroup"])("ends at a KKT point of a %s problem", (family) => {
  const problem = generate(family, 6, 4, 1);
  const { model, v, multipliers } = descendOnce(problem);
  const gradient = new Float64Array(10);
  model.objective.evaluate(v, { gradient });
  const size = Math.hypot(...gradient);
  let k = 0;
  for (const [name, from, to] of [
    ["x", 0, 6],
    ["y", 6, 10],
  ]) {
    const [point, slope] = [v.subarray(from, to), gradient.subarray(from, to)];
    expect(violationAt(problem[name], [...point])).toBeLessThan(1e-12);
    for (const constraint of model[name].constraints) {
      const multiplier = multipliers[k++];
      constraint.addGradient(slope, -multiplier, point);
      expect(constraint.isEquality || multiplier >= 0).toBe(true);
      expect(Math.abs(multiplier * constraint.valueAt(point))).toBeLessThan(1e-7 * size);
    }
    const projected = point.map(
      (value, i) => Math.min(Math.max(value - slope[i], model[name].lower[i]), model[name].upper[i]) - value,
    );
    expect(Math.hypot(...projected)).toBeLessThan(1e-6 * size);
  }
});

it("solves a problem too large for Newton steps", () => {
  // Σ(vᵢ − tᵢ)² on the simplex: the half with t = 1 shares the budget, and the half with t = 0 gets none.
  const entries = vectorOf(600, (i) => i).map((i) => [i, i, 1]);
  const objective = [
    { type: "quadratic", on: "x", matrix: { entries } },
    { type: "linear", on: "x", vector: vectorOf(600, (i) => -2 * (i % 2)) },
  ];
  const { v, value } = descendOnce({ x: { size: 600, lower: 0, constraints: [budget(600)] }, objective });
  expect(value).toBeCloseTo(1 / 300 - 2, 10);
  expect(v[0]).toBe(0);
});

/** The least sum of variables from 0 to 3 outside the unit ball is 1, at a unit vector. */
const outsideBall: any = {
  x: { size: 4, lower: 0, upper: 3, constraints: [quadratic(diagonalMatrix(1, 1, 1, 1), ">=", 1)] },
  objective: [{ type: "linear", on: "x", vector: [1, 1, 1, 1] }],
};

it("leaves a start at which a violated constraint has no slope", () => {
  expect(descendOnce(outsideBall, new Float64Array(4)).value).toBeCloseTo(1, 8);
});

it("draws starts strictly within the limits where a constraint is curved", () => {
  const { kernels, clock } = openContext({ kernels: backEnds[0], now: () => 0 }, 1);
  const run = new Run(outsideBall, {}, kernels, clock, {});
  const [region, random] = [regionOf(run.model.x, presolve(run)[0].frame), new Random(1)];
  const entries = vectorOf(50, () => [...region.sample(random)]).flat();
  expect(entries.filter((entry) => !(entry > 0 && entry < 3))).toEqual([]);
});
