import { describe, expect, test } from "vitest";
import { Random } from "../../src/linalg/random.js";
import { range } from "../../src/linalg/vector.js";
import { backEnds } from "../support/kernels.js";
import { provesExactly } from "./rational.js";
import { linear, maximize, minimize, outcome, placesIn, plane, quadratic, replaced } from "./support.js";

const [kernels] = backEnds;
const [ONE, CUTOFF] = [0, 1];
const [lowerOf, upperOf, bare] = [2, 3, 4].map((first) => (i) => first + 3 * i);
const rowOf = (size, k = 0) => 2 + 3 * size + k;
const NOT_NEGATIVE = "the sum is not provably negative";
const NO_LIMIT = "the sum does not prove one of its limits";
const NEEDS_EQUALITY = "needs an equality";

/** Each product is [weight, fact, fact], where the second fact defaults to 1. */
const sumOf = (products, fields = {}) => ({
  weights: products.map(([weight]) => weight),
  facts: products.flatMap(([, a, b = ONE]) => [a, b]),
  ...fields,
});
const leaf = (products, fields = {}) => ({ type: "sum", steps: [], ...sumOf(products, fields) });
const branch = (variable, at, steps = []) => ({ type: "branch", steps, variable, at });
const proofOf = (nodes) => ({ type: "polyhedral", nodes: [nodes].flat() });
const cutoff = (fields = {}) => leaf([[1, CUTOFF]], fields);

/** Each verifier's verdict must be the expected one. */
function expectOutcome(problem, bound, nodes, expected) {
  const proof = proofOf(nodes);
  expect(outcome(kernels, problem, bound, proof)).toMatch(expected);
  expect(provesExactly(problem, { bound, proof })).toBe(expected === "accepted");
}

describe("a sum", () => {
  const third = (relation) => minimize({ constraints: [plane([3], relation, 1)] }, linear(1));
  // prettier-ignore
  const withRow = (ofCutoff, ofRow, other = ONE) => leaf([[ofCutoff, CUTOFF], [ofRow, rowOf(1), other]]);

  test.each([
    ["the double below 1/3", 1 / 3, withRow(3, 1), "accepted"],
    ["the double above 1/3", 1 / 3 + 2 ** -54, withRow(3, 1), NOT_NEGATIVE],
    ["a free variable that nearly cancels", 0, withRow(1, 1 / 3), NOT_NEGATIVE],
    ["weights as strings", 0.3, withRow("30000000000000003p-9", "10000000000000001p-9"), "accepted"],
    ["strings that differ in the last bit", 0.3, withRow("30000000000000004p-9", "10000000000000001p-9"), NOT_NEGATIVE],
    ["weights near overflow", 0.3, withRow(3 * 2 ** 1022, 2 ** 1022), "accepted"],
    ["weights beyond overflow, for a false bound", 0.4, withRow("3p4000", "1p4000"), NOT_NEGATIVE],
    ["weights beyond underflow, for a false bound", 0.4, withRow("3p-4000", "1p-4000"), NOT_NEGATIVE],
    ["negative weights", 0.4, withRow(-3, -1), NEEDS_EQUALITY],
    ["negative strings", 0.4, withRow("-3p0", "-1p0"), NEEDS_EQUALITY],
    ["a decimal string", 0.3, withRow("3.0", 1), "expected a number"],
    ["a bare variable", 0.3, withRow(3, 1, bare(0)), NEEDS_EQUALITY],
    ["a fact beyond the last", 0.3, withRow(3, 1, rowOf(1, 1)), "no such fact"],
    ["the cutoff without a bound", null, withRow(3, 1), "has no cutoff"],
    ["nothing", 0.3, leaf([]), NOT_NEGATIVE],
    ["a cutoff of weight 0", 0.3, withRow(0, 0), NOT_NEGATIVE],
  ])("for 3x ≥ 1: %s", (_, bound, nodes, expected) => expectOutcome(third(">="), bound, nodes, expected));

  test("an equality takes any weight, and a bare variable", () => {
    expectOutcome({ ...third("="), sense: "maximize" }, 0.34, withRow(3, -1), "accepted");
    expectOutcome({ ...third("="), sense: "maximize" }, 0.33, withRow(3, -1), NOT_NEGATIVE);
    // 3x² − x is x times the equality.
    const problem = { ...third("="), objective: [quadratic([3]), linear(-1)] };
    expectOutcome(problem, 0, withRow(1, 1, bare(0)), "accepted");
    expectOutcome(problem, 5e-324, withRow(1, 1, bare(0)), NOT_NEGATIVE);
  });

  test("a total of 0 needs the cutoff alone", () => {
    const problem = minimize({ lower: 0, upper: 0 }, linear(1));
    expectOutcome(problem, 0, cutoff(), "accepted");
    expectOutcome(problem, 1, leaf([[1, CUTOFF, lowerOf(0)]], { ends: [0] }), NOT_NEGATIVE);
    expectOutcome(problem, null, leaf([[1, lowerOf(0)]], { ends: [0] }), NOT_NEGATIVE);
  });

  // −x² ≥ −1 on [−1, 1], by (x + 1)(1 − x).
  const cap = minimize({ lower: -1, upper: 1 }, quadratic([-1]));
  // prettier-ignore
  const secant = (ends) => leaf([[1, CUTOFF], [1, lowerOf(0), upperOf(0)]], { ends });
  test.each([
    [-1.1, [-1, 1], "accepted"],
    [-0.3, [-0.5, 0.5], "cuts the box"],
    [-1.1, [-1], "is missing"],
    [-1.1, [-1, 1, 1], "more ends than limits"],
  ])("the bound %d, with the ends %j", (bound, ends, expected) => expectOutcome(cap, bound, secant(ends), expected));

  test("a variable without a limit has no end", () =>
    expectOutcome({ ...cap, x: { size: 1, upper: 1 } }, -2, secant([-Number.MAX_VALUE, 1]), "cuts the box"));

  test("a product has degree 2 at most, once like terms are collected", () => {
    const times = leaf([[1, CUTOFF, lowerOf(0)]], { ends: [-2] });
    expectOutcome(cap, -2, times, "a degree above 2");
    expectOutcome({ ...cap, objective: [quadratic([-1]), quadratic([1])] }, -2, times, "accepted");
  });

  const valley = minimize({ size: 2 }, { type: "square", x: [1, -3], constant: 1 });
  test.each([
    [0, [1, 1, 0, 1, 1, -3], "accepted"],
    [0, [4, "1p-1", 0, 0.25, 1, -1.5, 0, 0.25], "accepted"],
    [1e-300, [1, 1, 0, 1, 1, -3], NOT_NEGATIVE],
    [-1, [1, 1, 0, 1, 1, -3 - 2 ** -51], NOT_NEGATIVE],
    [1, [-2, 1], "weight is negative"],
    [0, [1, 1, 2, 1], "no such variable"],
    [0, [1, 1, 0.5, 1], "no such variable"],
    [0, [1, 1, 0], "pairs in a square"],
  ])("the bound %d on free variables, with the square %j", (bound, square, expected) =>
    expectOutcome(valley, bound, cutoff({ squares: [square] }), expected),
  );

  test.each([
    [true, [1, 0, 0], "accepted"],
    [false, [1, 0, 0], "a gap needs"],
    [true, [1, 0, 0.5], "a gap needs"],
    [true, [-1, 0, 0], "a gap needs"],
    [true, [1, 0, 2 ** 53], "a gap needs"],
  ])("integer %s, with the gap %j", (integer, gaps, expected) =>
    expectOutcome(minimize({ integer }, { type: "square", x: [1], constant: -0.5 }), 0.25, cutoff({ gaps }), expected),
  );

  test.each([
    ["by a range", { lower: [-1, 0], upper: [1, 2] }, quadratic([0, 1], [0, 0]), -2],
    ["by a range, where 0 meets ∞", { lower: 0 }, quadratic([0, 1], [0, 0]), 0],
    ["by squares", {}, quadratic([2, 1], [1, 2]), 0],
  ])("a product of two variables is parted %s", (_, x, term, least) => {
    const problem = minimize({ size: 2, ...x }, term);
    expectOutcome(problem, least - 1e-9, cutoff(), "accepted");
    expectOutcome(problem, least + 1e-9, cutoff(), NOT_NEGATIVE);
  });

  test("the constraints are counted over x, y and the joint ones", () => {
    const problem = {
      x: { size: 1, constraints: [{ type: "ellipsoid", matrix: [[2]], offset: -2, radius: 2 }] },
      y: { size: 1, constraints: [{ type: "sphere", radius: 3 }] },
      objective: [{ type: "bilinear", matrix: [[1]] }],
      constraints: [{ terms: [{ type: "bilinear", matrix: [[-2]] }], relation: "<=", rhs: 8 }],
    };
    // prettier-ignore
    const proof = (k) => leaf([[2, CUTOFF], [1, rowOf(2, k)]]);
    expectOutcome(problem, -4, proof(2), "accepted");
    for (const k of [0, 1]) expectOutcome(problem, -4, proof(k), NOT_NEGATIVE);
  });

  test("a term of degree 4 is refused", () => {
    const problem = { x: { size: 1 }, y: { size: 1 }, objective: [{ type: "square", matrix: [[1]], weight: -1 }] };
    expectOutcome(problem, -1, cutoff(), "degree 4");
  });

  test("weights at the edge of underflow do not prove a feasible problem infeasible", () => {
    const entries = range(0, 8).map((i) => [i, i, 3]);
    const row = { type: "quadratic", matrix: { entries }, vector: entries.map(() => 7), relation: "<=", rhs: 1 };
    const problem = minimize({ size: 8, lower: 1e-10, constraints: [row] });
    expectOutcome(problem, null, leaf([[Number.MIN_VALUE, rowOf(8)]]), NOT_NEGATIVE);
  });

  test("a few bytes cannot ask for a billion exact terms", () => {
    const row = { type: "ellipsoid", matrix: [range(0, 400).map(() => 1)] };
    const problem = minimize({ size: 400, constraints: [row, plane({ entries: [] }, ">=", 0)] });
    const products = range(0, 20_000).map(() => ["1p0", rowOf(400), rowOf(400, 1)]);
    expect(outcome(kernels, problem, null, proofOf(leaf(products)))).toMatch("too large to check");
  });

  test.each([NaN, Infinity])("%d is no weight, end or limit", (value) => {
    const step = sumOf([], { limits: [lowerOf(0), value] });
    for (const node of [leaf([[value, CUTOFF]]), secant([-1, value]), cutoff({ steps: [step] })])
      expect(outcome(kernels, cap, -2, proofOf(node))).toMatch(/^\/proof\/nodes\/0\/(weights|ends|steps)/);
  });
});

describe("a triangle", () => {
  // xyz + (1 − x)(1 − y)(1 − z) is this objective plus 1. Products of two limits and squares prove only −9/8.
  const objective = [quadratic([0, 1, 1], [0, 0, 1], [0, 0, 0]), linear(-1, -1, -1)];
  const cube = (fields = {}) => minimize({ size: 3, lower: 0, upper: 1, ...fields }, ...objective);
  const [from, to] = [(i) => [lowerOf(i), 0, 1], (i) => [upperOf(i), 1, 0]];
  const padberg = [1, ...from(0), ...from(1), ...from(2)];
  const withLast = (...limit) => [...padberg.slice(0, 7), ...limit];

  test.each([
    ["the least value", -1, padberg, "accepted"],
    ["the double above it", -1 + 2 ** -53, padberg, NOT_NEGATIVE],
    ["the opposite limits in another order", -1, [1, ...to(2), ...to(0), ...to(1)], "accepted"],
    ["two halves", -1, [...padberg.with(0, 0.5), ...padberg.with(0, 0.5)], "accepted"],
    ["no triangle", -1.01, [], NOT_NEGATIVE],
    ["a weight of 0", -1.01, padberg.with(0, 0), NOT_NEGATIVE],
    ["another of the four triangles", -1.01, withLast(...to(2)), NOT_NEGATIVE],
    ["ends outside the box", -1.1, withLast(lowerOf(2), -0.01, 1.01), "accepted"],
    ["a negative weight", -9, padberg.with(0, -5e-324), "weight is negative"],
    ["a weight as a string", -9, padberg.with(0, "1p0"), "/triangles/0"],
    ["nine numbers", -9, padberg.slice(0, 9), "10 numbers"],
    ["eleven numbers", -9, [...padberg, 0], "10 numbers"],
    ["an end inside the box", -9, withLast(lowerOf(2), 5e-324, 1), "cuts the box"],
    ["an opposite end inside the box", -9, withLast(lowerOf(2), 0, 1 - 2 ** -53), "cuts the box"],
    ["an upper limit's ends in the wrong order", -9, withLast(upperOf(2), 0, 1), "cuts the box"],
    ["an infinite end", -9, withLast(lowerOf(2), -Infinity, 1), "/triangles/8"],
    ["a weight that is not a number", -9, padberg.with(0, NaN), "/triangles/0"],
    ["the fact 1", -9, withLast(ONE, 0, 1), "no such variable"],
    ["the cutoff", -9, withLast(CUTOFF, 0, 1), "no such variable"],
    ["a negative fact", -9, withLast(-1, 0, 1), "no such variable"],
    ["a constraint", -9, withLast(rowOf(3), 0, 1), "no such variable"],
    ["a bare variable", -9, withLast(bare(2), 0, 1), "made of limits"],
    ["a fraction for a fact", -9, withLast(lowerOf(2) + 0.5, 0, 1), "made of limits"],
  ])("on the unit cube: %s", (_, bound, triangles, expected) =>
    expectOutcome(cube({ constraints: [plane([1, 1, 1], "<=", 3)] }), bound, cutoff({ triangles }), expected),
  );

  test("each of its variables needs both limits", () => {
    const triangles = withLast(lowerOf(2), 0, Number.MAX_VALUE);
    expectOutcome(cube({ upper: [1, 1, null] }), -9, cutoff({ triangles }), "cuts the box");
  });

  test("the widths may differ", () => {
    // (x − 1)(2 − y)(z − 2) + (2 − x)(y + 1)(7 − z) is this objective plus 18, and is 0 at (1, −1, 2).
    const terms = [quadratic([0, -5, 3], [0, 0, -1], [0, 0, 0]), linear(-11, 12, -4)];
    const problem = minimize({ size: 3, lower: [1, -1, 2], upper: [2, 2, 7] }, ...terms);
    const proof = cutoff({ triangles: [1, lowerOf(0), 1, 2, upperOf(1), 2, -1, lowerOf(2), 2, 7] });
    expectOutcome(problem, -18, proof, "accepted");
    expectOutcome(problem, -18 + 2 ** -48, proof, NOT_NEGATIVE);
  });

  test.each([
    ["x³ + (1 − x)³ = 3x² − 3x + 1", from(0), [quadratic([3]), linear(-3)], -1],
    ["x²(1 − x) + (1 − x)²x = x − x²", to(0), [quadratic([-1]), linear(1)], 0],
  ])("a variable may repeat: %s", (_, last, terms, bound) => {
    const problem = minimize({ lower: 0, upper: 1 }, ...terms);
    const proof = cutoff({ triangles: [1, ...from(0), ...from(0), ...last] });
    expectOutcome(problem, bound, proof, "accepted");
    expectOutcome(problem, bound + 1e-15, proof, NOT_NEGATIVE);
  });

  test("it does not make a sum strict", () => {
    const row = (rhs) => ({
      type: "quadratic",
      matrix: objective[0].matrix,
      vector: [-1, -1, -1],
      relation: "<=",
      rhs,
    });
    const proof = leaf([[1, rowOf(3)]], { triangles: padberg });
    expectOutcome(cube({ constraints: [row(-1)] }), null, proof, NOT_NEGATIVE);
    expectOutcome(cube({ constraints: [row(-1 - 2 ** -52)] }), null, proof, "accepted");
  });

  test("its ends are judged by its own node's box", () => {
    const [wide, proof] = [cube({ upper: [1, 1, 2] }), cutoff({ triangles: padberg })];
    expectOutcome(wide, -9, [branch(2, 1), proof, cutoff()], "accepted");
    expectOutcome(wide, -9, [branch(2, 1), cutoff(), proof], "cuts the box");
  });

  test("a step may use it, but not on the limit that it proves", () => {
    // The objective plus t is at most 0, so t ≤ 1.
    const matrix = {
      entries: [
        [0, 1, 1],
        [0, 2, 1],
        [1, 2, 1],
      ],
    };
    const constraints = [{ type: "quadratic", matrix, vector: [-1, -1, -1, 1], relation: "<=", rhs: 0 }];
    const problem = maximize({ size: 4, lower: 0, upper: [1, 1, 1, 5], constraints }, linear(0, 0, 0, 1));
    const proof = (triangles, t) => cutoff({ steps: [sumOf([[1, rowOf(4)]], { triangles, limits: [upperOf(3), t] })] });
    expectOutcome(problem, 1.1, proof(padberg, 1.01), "accepted");
    expectOutcome(problem, 1.1, proof(padberg, 0.99), NO_LIMIT);
    expectOutcome(
      problem,
      1.1,
      proof([...padberg, 0, ...from(0), ...from(1), lowerOf(3), 0, 1.01], 1.01),
      "cuts the box",
    );
  });

  test.each([
    ["underflows", 2 ** -540, 2 ** 1000],
    ["overflows", 2 ** 520, 2 ** -1000],
  ])("a width times an end %s", (_, size, weight) => {
    // On [s, 2s]³ the triangle is s · (xy + xz + yz − 3s(x + y + z) + 7s²), which is 0 at (s, s, 2s).
    const [a, b] = [weight * size, weight * size * size];
    const terms = [quadratic([0, a, a], [0, 0, a], [0, 0, 0]), linear(-3 * b, -3 * b, -3 * b)];
    const problem = minimize({ size: 3, lower: size, upper: 2 * size }, ...terms);
    const proof = cutoff({ triangles: [weight, ...range(0, 3).flatMap((i) => [lowerOf(i), size, 2 * size])] });
    expectOutcome(problem, -7 * b * size, proof, "accepted");
    expectOutcome(problem, -7 * b * size * (1 - 2 ** -52), proof, NOT_NEGATIVE);
  });

  test("the best bound that the verifier accepts is one that the exact verifier accepts", () => {
    const SIZES = [0, 0.1, 1 / 3, 1, 7, 1e8 + 0.1, 1e-17, 1e-44, 1e44, 1e-89, 1e89, 1e-170, 1e120, 5e-324];
    const random = new Random(2);
    const pick = (list) => list[Math.floor(random.uniform() * list.length)];
    const accepted = range(0, 200).filter((trial) => {
      const size = () => pick(SIZES.slice(0, trial % 2 === 0 ? 7 : undefined));
      const lower = range(0, 3).map(() => pick([-1, 1]) * size());
      const upper = lower.map((limit) => limit + size());
      const [weight, members] = [size(), range(0, 3).map(() => [pick([0, 1, 2]), pick([-1, 1])])];
      const ends = members.map(([i, sign]) => (sign > 0 ? [lower[i], upper[i]] : [upper[i], lower[i]]));
      const triangles = [weight, ...members.flatMap(([i, sign], k) => [(sign > 0 ? lowerOf : upperOf)(i), ...ends[k]])];

      // The objective is the triangle as doubles give it, so that only rounding errors are left of the sum.
      const scale = members.reduce((product, [, sign]) => product * sign, weight);
      const [entries, vector] = [[], [0, 0, 0]];
      members.forEach(([i], k) => {
        const [p, q] = [(k + 1) % 3, (k + 2) % 3];
        entries.push([members[p][0], members[q][0], scale * (ends[k][1] - ends[k][0])]);
        vector[i] += scale * (ends[p][0] * ends[q][0] - ends[p][1] * ends[q][1]);
      });
      const [own, opposite] = [0, 1].map((side) => ends.reduce((product, pair) => product * pair[side], scale));
      const reach = 2 * (Math.abs(own) + Math.abs(opposite)) + 1e-300;
      if (![reach, ...vector, ...entries.flat()].every((value) => Math.abs(value) < 1e100)) return false;
      const problem = minimize({ size: 3, lower, upper }, { ...quadratic(), matrix: { entries } }, linear(...vector));
      const proof = proofOf(cutoff({ triangles }));
      const accepts = (bound) => outcome(kernels, problem, bound, proof) === "accepted";

      let [bound, above] = [-reach, reach];
      if (!accepts(bound)) return false;
      for (let halvings = 0; halvings < 60; halvings++) {
        const middle = (bound + above) / 2;
        [bound, above] = accepts(middle) ? [middle, above] : [bound, middle];
      }
      expect([trial, provesExactly(problem, { bound, proof })]).toEqual([trial, true]);
      return true;
    });
    expect(accepted.length).toBeGreaterThan(100);
  });
});

describe("a step", () => {
  const problem = (integer) => maximize({ integer, constraints: [plane([2], "<=", 7)] }, linear(1));
  const after = (...limits) => cutoff({ steps: [sumOf([[1, rowOf(1)]], { limits })] });

  test.each([
    [false, 3.51, [upperOf(0), 3.501], "accepted"],
    [false, 3.51, [upperOf(0), 3.5], NO_LIMIT],
    [false, 3.01, [upperOf(0), 3], NO_LIMIT],
    [false, 3.51, [upperOf(0), 3.501, upperOf(0), 9], "accepted"],
    [false, 3.51, [lowerOf(0), 4], NO_LIMIT],
    [false, 3.51, [bare(0), 4], "no such limit"],
    [false, 3.51, [upperOf(1), 4], "no such limit"],
    [false, 3.51, [CUTOFF, 4], "no such limit"],
    [false, 3.51, [upperOf(0)], "expected pairs"],
    [true, 3.01, [upperOf(0), 3], "accepted"],
    [true, 2.01, [upperOf(0), 2], NO_LIMIT],
    [true, 2.61, [upperOf(0), 2.6], "a whole number"],
    [true, 1e17, [upperOf(0), 2 ** 53], "a whole number"],
  ])("for 2x ≤ 7: integer %s, the bound %d, the limits %j", (integer, bound, limits, expected) =>
    expectOutcome(problem(integer), bound, after(...limits), expected),
  );

  test("it cannot rest on the limit that it proves", () => {
    const step = sumOf([[1, upperOf(0)]], { ends: [1], limits: [upperOf(0), 1.5] });
    expectOutcome(maximize({ upper: 4 }, linear(1)), 2, cutoff({ steps: [step] }), "cuts the box");
  });

  test("the variable in question keeps a product", () => {
    // From xy ≥ 4 and −1 ≤ x ≤ 2, a positive y is at least 2.
    const row = { type: "quadratic", matrix: { entries: [[0, 1, 1]] }, relation: ">=", rhs: 4 };
    const hyperbola = minimize({ size: 2, lower: [-1, 0], upper: [2, null], constraints: [row] }, linear(0, 1));
    const proof = (t) => cutoff({ steps: [sumOf([[1, rowOf(2)]], { limits: [lowerOf(1), t] })] });
    expectOutcome(hyperbola, 1.9, proof(1.99), "accepted");
    expectOutcome(hyperbola, 1.9, proof(2.01), NO_LIMIT);
  });

  test.each([
    [true, "accepted"],
    [false, NOT_NEGATIVE],
  ])("from 0.2 to 0.8 is empty only for an integer: %s", (integer, expected) =>
    expectOutcome(minimize({ lower: 0.2, upper: 0.8, integer }), null, leaf([]), expected),
  );
});

describe("a tree", () => {
  const parabola = (integer) => minimize({ integer }, { type: "square", x: [1], constant: -0.5 });
  const halves = [cutoff(), cutoff()];

  test.each([
    ["an integer skips what lies between", true, [branch(0, 0), ...halves], "accepted"],
    ["a continuous variable does not", false, [branch(0, 0), ...halves], NOT_NEGATIVE],
    ["an integer is not split at a fraction", true, [branch(0, -0.5), ...halves], "a whole number"],
    ["a half is missing", true, [branch(0, 0), cutoff()], "has no leaf"],
    ["a leaf is left over", true, [branch(0, 0), ...halves, cutoff()], "already ended"],
    ["there is no node", true, [], "has no leaf"],
    ["there is no such variable", true, [branch(1, 0), ...halves], "no such limit"],
    ["an empty half takes any sum", true, [branch(0, 0), branch(0, 5), cutoff(), leaf([]), cutoff()], "accepted"],
    ["and the next does not", true, [branch(0, 0), branch(0, 5), cutoff(), leaf([]), leaf([])], NOT_NEGATIVE],
  ])("%s", (_, integer, nodes, expected) => expectOutcome(parabola(integer), 0.249, nodes, expected));

  test("a step holds below its node, and not beside it", () => {
    // y ≤ x ≤ 2. In the half x ≤ 1, y is at most 1.
    const problem = maximize({ size: 2, upper: [2, null], constraints: [plane([1, -1], ">=", 0)] }, linear(0, 1));
    const capAt = (t) => [sumOf([[1, rowOf(2)]], { limits: [upperOf(1), t] })];
    expectOutcome(problem, 2.1, [branch(0, 1, capAt(2.01)), ...halves], "accepted");
    expectOutcome(problem, 1.1, [branch(0, 1), cutoff({ steps: capAt(1.01) }), cutoff()], NOT_NEGATIVE);
  });
});

describe("the verifier accepts nothing that the exact one rejects", () => {
  const SIZES = [0, 1e-10, 0.1, 1, 1, 2, 3, 7, 1e9, 1e-170, 1e170, 5e-324, 1.7e308];
  const WEIGHTS = [1, 0.1, 5e-324, 1e-323, 1e-89, 1e89, 1e-300, 1e308, "3p-1080", "3p1030"];

  test("for one constraint on a box, with numbers of every size", () => {
    const random = new Random(1);
    const pick = (list) => list[Math.floor(random.uniform() * list.length)];
    const accepted = range(0, 4000).filter((trial) => {
      const number = () => pick([-1, 1]) * pick(SIZES.slice(0, trial % 2 === 0 ? 8 : undefined));
      const limits = range(0, 3).map(() => [number(), number()].toSorted((a, b) => a - b));
      const [lower, upper] = [0, 1].map((end) => limits.map((pair) => (random.uniform() < 0.2 ? null : pair[end])));
      const entries = range(0, pick([0, 1, 2, 4])).map(() => [pick([0, 1, 2]), pick([0, 1, 2]), number()]);
      const row = { type: "quadratic", matrix: { entries }, vector: limits.map(number), relation: ">=", rhs: number() };
      const problem = minimize({ size: 3, lower, upper, constraints: [row] });
      const proof = proofOf(leaf([[pick(WEIGHTS), rowOf(3)]]));
      if (outcome(kernels, problem, null, proof) !== "accepted") return false;
      expect([trial, provesExactly(problem, { bound: null, proof })]).toEqual([trial, true]);
      return true;
    });
    expect(accepted.length).toBeGreaterThan(100);
  });

  test("nor a false bound, whichever number of a proof is changed", () => {
    // The least of x − xy over whole x from 0 to 3 with x + y ≤ 4 and y ≥ 0 is −2.
    const problem = minimize(
      { size: 2, lower: 0, upper: [3, null], integer: [0], constraints: [plane([1, 1], "<=", 4)] },
      linear(1, 0),
      quadratic([0, -1], [0, 0]),
    );
    // prettier-ignore
    const products = [[1, CUTOFF], [1, rowOf(2), lowerOf(0)]];
    const proof = proofOf([
      branch(0, 1, [sumOf([[1, rowOf(2)]], { limits: [upperOf(1), 4.01] })]),
      leaf(products, { ends: [0], squares: [[1, -1, 0, 1]] }),
      leaf(products, { ends: [0], gaps: [1, 0, 1] }),
    ]);
    expectOutcome(problem, -2.001, proof.nodes, "accepted");
    let accepted = 0;
    for (const { path, value } of placesIn(proof).filter((place) => typeof place.value === "number")) {
      for (const other of [0, -value, value + 1, value - 1, value + 0.5, value + 3, 1e300]) {
        const changed = replaced(proof, path, other);
        expect(outcome(kernels, problem, -1.999, changed)).not.toBe("accepted");
        if (outcome(kernels, problem, -2.001, changed) !== "accepted") continue;
        expect(provesExactly(problem, { bound: -2.001, proof: changed })).toBe(true);
        accepted++;
      }
    }
    expect(accepted).toBeGreaterThan(10);
  });
});
