// Problems of degree 2 whose optimum is planted, or is found by trying every case.
import { range } from "../../src/linalg/vector.js";
import { linear, quadratic } from "../solve/support.js";
import { objectiveAt } from "../support/literal.js";
import { dice, dot, type Answer } from "./support.js";

/** The cost makes a chosen point satisfy the KKT conditions. The Hessian is often singular, and a multiplier often 0. */
export function plantedConvex(seed) {
  const { between, pick, vector, matrix } = dice(seed);
  const size = between(1, 8);
  const point = vector(size, 4);
  const factors = matrix(between(1, size + 1), size, 3);
  const hessian = point.map((_, i) => point.map((__, j) => factors.reduce((sum, row) => sum + row[i] * row[j], 0)));
  const cost = hessian.map((row) => -2 * dot(row, point));
  const constraints = matrix(between(0, 8), size, 5).map((row) => {
    const [relation, slack] = pick([">=", 0], ["<=", 0], ["=", 0], [">=", -3], ["<=", 1]);
    const sign = { ">=": 1, "<=": -1, "=": pick(1, -1) }[relation];
    const multiplier = slack === 0 ? sign * between(0, 3) : 0;
    row.forEach((value, i) => (cost[i] += multiplier * value));
    return linear(row, relation, dot(row, point) + slack);
  });
  const [lower, upper] = [1, -1].map((sign) =>
    point.map((at, i) => {
      const slack = pick(null, null, 0, 2);
      if (slack === 0) cost[i] += sign * between(0, 2);
      return slack === null ? null : at - sign * slack;
    }),
  );
  const terms = [
    { type: "quadratic", on: "x", matrix: hessian },
    { type: "linear", on: "x", vector: cost },
  ];
  const [value, answer] = [objectiveAt({ objective: terms }, point, []), pick(0, 7, -100)];
  const objective = [...terms, { type: "constant", value: answer - value }];
  return { problem: { x: { size, lower, upper, constraints }, objective }, answer };
}

/** Squares that all vanish at a point with thirds or sevenths in it, and pairs (r − d)² + (r + d)² that leave 2d² there. */
export function sumOfSquares(seed) {
  const { between, pick, vector, matrix } = dice(seed);
  const [n, m, denominator] = [between(1, 5), pick(0, 0, 2), pick(1, 3, 7)];
  const numerators = vector(n + m, 9);
  let answer = 0;
  const objective = matrix(between(1, 7), n + m, 4).flatMap((row) => {
    const [slopes, distance, weight] = [row.map((value) => denominator * value), pick(0, 0, 0, 2), pick(1, 3, 0.5)];
    const square = { type: "square", weight, x: slopes.slice(0, n), ...(m > 0 && { y: slopes.slice(n) }) };
    answer += 2 * weight * distance ** 2;
    const shifts = distance === 0 ? [0] : [distance, -distance];
    return shifts.map((shift) => ({ ...square, constant: shift - dot(row, numerators) }));
  });
  return { problem: { x: { size: n }, ...(m > 0 && { y: { size: m } }), objective }, answer };
}

const gridOf = (lists) => lists.reduce((points, list) => points.flatMap((v) => list.map((at) => [...v, at])), [[]]);

function bestOf(problem, points): Answer {
  const at = (objective, v) => objectiveAt({ objective }, v.slice(0, problem.x.size), v.slice(problem.x.size));
  const holds = (v) =>
    problem.constraints.every(({ terms, relation, rhs }) => {
      const excess = at(terms, v) - rhs;
      return { "<=": excess <= 0, ">=": excess >= 0, "=": excess === 0 }[relation];
    });
  const values = points.filter(holds).map((v) => at(problem.objective, v));
  if (values.length === 0) return "infeasible";
  return problem.sense === "maximize" ? Math.max(...values) : Math.min(...values);
}

const termsFor = ({ vector, matrix }, n, m) => ({
  affine: [
    { type: "linear", on: "x", vector: vector(n, 5) },
    { type: "linear", on: "y", vector: vector(m, 5) },
  ],
  bilinear: { type: "bilinear", matrix: matrix(n, m, 4) },
  inX: { type: "quadratic", on: "x", matrix: matrix(n, n, 3) },
  inY: { type: "quadratic", on: "y", matrix: matrix(m, m, 3) },
});

/** Indefinite, in whole numbers on both sides, with joint constraints. */
export function integerProgram(seed) {
  const roll = dice(seed);
  const { between, pick } = roll;
  const [n, m] = [between(1, 3), between(1, 2)];
  const [x, y] = [n, m].map((size) => ({ size, lower: pick(0, -2, -1.5), upper: pick(1, 3, 2.5), integer: true }));
  const someTerms = () => {
    const { affine, ...curved } = termsFor(roll, n, m);
    return [...affine, ...Object.values(curved).filter(() => pick(true, false))];
  };
  const constraints = range(0, between(1, 3)).map(() => ({
    terms: someTerms(),
    relation: pick("<=", ">=", "<=", "="),
    rhs: between(-6, 6),
  }));
  const problem = { sense: pick("minimize", "maximize"), x, y, objective: someTerms(), constraints };
  const valuesOf = ({ size, lower, upper }) => range(0, size).map(() => range(Math.ceil(lower), Math.floor(upper) + 1));
  return { problem, answer: bestOf(problem, gridOf([x, y].flatMap(valuesOf))) };
}

/**
 * Concave in each continuous variable, under joint constraints xᵢ − yⱼ ≤ d. Those are totally unimodular, so the vertices
 * are whole, and with the products' matrix outweighed by the squares the objective is least at one of them.
 */
export function concaveProgram(seed) {
  const roll = dice(seed);
  const { between, pick } = roll;
  const [n, m] = [between(1, 3), between(1, 2)];
  const { affine, bilinear } = termsFor(roll, n, m);
  const entriesOf = (sizes) => sizes.map((size, i) => [i, i, -Math.ceil(size / 2)]);
  const absolute = bilinear.matrix.map((row) => row.map(Math.abs));
  const sums = {
    x: absolute.map((row) => row.reduce((a, b) => a + b)),
    y: absolute.reduce((total, row) => total.map((value, j) => value + row[j])),
  };
  const squares = ["x", "y"].map((on) => ({ type: "quadratic", on, matrix: { entries: entriesOf(sums[on]) } }));
  const constraints = range(0, between(1, 4)).map(() => ({
    terms: [
      { type: "linear", on: "x", vector: { entries: [[between(0, n - 1), 1]] } },
      { type: "linear", on: "y", vector: { entries: [[between(0, m - 1), -1]] } },
    ],
    relation: pick("<=", ">=", "<=", "="),
    rhs: between(-2, 2),
  }));
  const [x, y] = [n, m].map((size) => ({ size, lower: -2, upper: 2 }));
  const problem = { x, y, objective: [...affine, bilinear, ...squares], constraints };
  return { problem, answer: bestOf(problem, gridOf(range(0, n + m).map(() => range(-2, 3)))) };
}

/** Continuous, with a non-convex joint constraint: the least ax + by with xy ≥ abk² and x, y ≥ 0 is 2abk, by AM-GM. */
export function hyperbolas(seed) {
  const { between, pick } = dice(seed);
  const parts = range(0, between(1, 3)).map(() => ({ a: between(1, 5), b: between(1, 5), k: between(1, 3) }));
  const side = { size: parts.length, lower: 0, upper: pick(null, 20) };
  const objective = [
    { type: "linear", on: "x", vector: parts.map(({ a }) => a) },
    { type: "linear", on: "y", vector: parts.map(({ b }) => b) },
  ];
  const constraints = parts.map(({ a, b, k }, i) => ({
    terms: [{ type: "bilinear", matrix: { entries: [[i, i, 1]] } }],
    relation: pick(">=", "="),
    rhs: a * b * k * k,
  }));
  const answer = parts.reduce((sum, { a, b, k }) => sum + 2 * a * b * k, 0);
  return { problem: { x: side, y: side, objective, constraints }, answer };
}

/**
 * The least t ≥ d'(F'F + 4I)d + g'd + 7, where d is the distance from a planted whole point. With |gᵢ| ≤ 3 no other whole
 * point is as good, but some fractional ones are better. The form has too many products for each to get a column.
 */
export function convexInIntegers(seed) {
  const { pick, vector, matrix } = dice(seed);
  const size = 18;
  const [point, slopes, factors] = [vector(size, 9), vector(size, 3), matrix(size, size, 1)];
  const hessian = point.map((_, i) =>
    point.map((__, j) => factors.reduce((sum, row) => sum + row[i] * row[j], i === j ? 4 : 0)),
  );
  const pulls = hessian.map((row) => dot(row, point));
  const terms = [
    { type: "quadratic", on: "x", matrix: hessian },
    { type: "linear", on: "x", vector: slopes.map((slope, i) => slope - 2 * pulls[i]) },
    { type: "linear", on: "y", vector: [-1] },
  ];
  const constraints = [{ terms, relation: "<=", rhs: dot(slopes, point) - dot(pulls, point) - 7 }];
  const x = { size, integer: true, ...(seed % 2 === 0 && { lower: -20, upper: pick(20, 1000) }) };
  return {
    problem: { x, y: { size: 1 }, objective: [{ type: "linear", on: "y", vector: [1] }], constraints },
    answer: 7,
  };
}

/** Points in the unit square, from left to right, whose least squared distance is to be largest. It is the last of x. */
export function spreadPoints(count) {
  const last = 2 * count;
  const apart = range(0, count).flatMap((a) =>
    range(0, a).map((b) => {
      const entries = [0, count].flatMap((at) => [
        [at + a, at + a, 1],
        [at + b, at + b, 1],
        [at + a, at + b, -2],
      ]);
      return quadratic({ entries }, ">=", 0, { entries: [[last, -1]] });
    }),
  );
  const ordered = range(1, count).map((a) =>
    linear(
      range(0, last + 1).map((i) => Number(i === a) - Number(i === a - 1)),
      ">=",
      0,
    ),
  );
  const x = { size: last + 1, lower: 0, upper: [...Array(last).fill(1), 2], constraints: [...apart, ...ordered] };
  return { sense: "maximize", x, objective: [{ type: "linear", on: "x", vector: { entries: [[last, 1]] } }] };
}
