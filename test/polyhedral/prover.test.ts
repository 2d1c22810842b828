import { expect, test } from "vitest";
import { Propagator } from "../../src/bounds/polyhedral/propagate.js";
import { Prover } from "../../src/bounds/polyhedral/prover.js";
import { lowerFact, ONE, upperFact } from "../../src/certificate/polyhedral/facts.js";
import { readProgram } from "../../src/certificate/polyhedral/program.js";
import { Refuter } from "../../src/certificate/polyhedral/refutation.js";

test.each([
  [upperFact(0), lowerFact(0), 1],
  [lowerFact(0), upperFact(0), -1],
])("a limit beyond the box that the fact %d does not prove is passed over", (known, wanted, end) => {
  const program = readProgram({ x: { size: 1, lower: -1, upper: 1 }, objective: [] }, "");
  const prover = new Prover(new Refuter(program, null), program, () => false);
  const sum = { weights: [1], facts: [known, ONE], ends: [end] };
  expect(prover.narrow(sum, [{ fact: wanted, value: 2 * end }], true)).toEqual([]);
  expect(prover.steps).toEqual([]);
});

test("a constraint with hundreds of terms still gives a limit that the verifier confirms", () => {
  // The last variable is at least the sum of the others, which are each at least 0.1.
  const vector = [...Array(600).fill(-1), 1];
  const [lower, upper] = [0.1, 1].map((limit) => [...Array(600).fill(limit), null]);
  const x: any = { size: 601, lower, upper, constraints: [{ type: "linear", vector, relation: ">=", rhs: 0 }] };
  const program = readProgram({ x, objective: [] }, "");
  const prover = new Prover(new Refuter(program, null), program, () => false);
  new Propagator(program).propagate(prover, null);
  expect(prover.lower[600]).toBeCloseTo(60, 9);
});
