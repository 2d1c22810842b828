// docs/polyhedral-proofs.md in rational arithmetic, sharing no code with src/certificate.
import { coefficient, degree, inverse, less, signOf, sum, times, variable } from "./polynomial.js";
import { constraintFact, jointFact, limitOf, need, senseOf, termOf } from "./rational-problem.js";

const FIRST_NAME = 0x1000;
const nameOf = (i) => String.fromCharCode(FIRST_NAME + i);
const indicesIn = (monomial) => monomial.split("").map((name) => name.charCodeAt(0) - FIRST_NAME);

export function checkPolyhedral(problem, bound, { nodes }) {
  const program = programOf(problem, bound);
  const open = [program.box];
  for (const node of nodes) {
    need(open.length > 0);
    const box = node.steps.reduce((before, step) => narrowed(program, before, step), open.pop());
    if (node.type === "sum") need(isEmpty(box) || refutes(sumOf(program, box, node), box));
    else {
      const { variable: i, at } = node;
      need(i < box.length && (!program.isInteger[i] || Number.isSafeInteger(at)));
      open.push(atLeast(box, i, program.isInteger[i] ? at + 1 : at), atMost(box, i, at));
    }
  }
  need(open.length === 0);
}

const isEmpty = (box) => box.some(([low, high]) => low > high);
const atLeast = (box, i, low) => box.with(i, [Math.max(box[i][0], low), box[i][1]]);
const atMost = (box, i, high) => box.with(i, [box[i][0], Math.min(box[i][1], high)]);

function programOf(problem, bound) {
  const { objective, constraints: joint = [] } = problem;
  const isQuadratic = ({ type, matrix }) =>
    ["bilinear", "quadratic", "linear", "constant"].includes(type) || (type === "square" && !matrix);
  need([...objective, ...joint.flatMap(({ terms }) => terms)].every(isQuadratic));
  const sides = problem.y ? [problem.x, problem.y] : [problem.x];
  const places = sides.flatMap((side) => Array.from({ length: side.size }, (_, i) => ({ ...side, i })));
  const isInteger = places.map(({ integer, i }) => (Array.isArray(integer) ? integer.includes(i) : integer === true));
  const box = places.map(({ lower, upper, i }, k) => {
    const [low, high] = [limitOf(lower, i) ?? -Infinity, limitOf(upper, i) ?? Infinity];
    return isInteger[k] ? [Math.ceil(low), Math.floor(high)] : [low, high];
  });
  const v = places.map((_, i) => variable(nameOf(i)));
  const [x, y] = [v.slice(0, problem.x.size), v.slice(problem.x.size)];
  const constraints = [
    ...sides.flatMap((side, k) => (side.constraints ?? []).map((some) => constraintFact(some, k === 0 ? x : y))),
    ...joint.map((_, index) => jointFact(problem, index, x, y)),
  ];
  const value = sum(...objective.map((term) => termOf(term, x, y)));
  const cutoff = bound === null ? null : { value: times(senseOf(problem), less(bound, value)) };
  return { v, isInteger, box, constraints, cutoff };
}

/** A double, or a string such as "-1fp-3". */
function numberOf(given) {
  if (typeof given === "number") return sum(given);
  const [, minus, digits, power] = /^(-?)([0-9a-f]+)p(-?\d+)$/.exec(given) ?? [];
  need(digits);
  const [up, down] = [BigInt(Math.max(0, Number(power))), BigInt(Math.max(0, -Number(power)))];
  return sum({ terms: new Map([["", (minus ? -1n : 1n) * (BigInt(`0x${digits}`) << up)]]), over: 1n << down });
}

/** It takes a limit's end from the front of `ends`. */
function factOf({ v, constraints, cutoff }, box, number, ends) {
  if (number === 0) return { value: sum(1) };
  if (number === 1 || number >= 2 + 3 * v.length) {
    const fact = number === 1 ? cutoff : constraints[number - 2 - 3 * v.length];
    need(fact);
    return fact;
  }
  const [i, kind] = [Math.floor((number - 2) / 3), (number - 2) % 3];
  if (kind === 2) return { value: v[i], isBare: true };
  const end = ends.shift();
  need(kind === 0 ? end <= box[i][0] : end >= box[i][1]);
  return { value: kind === 0 ? less(v[i], end) : less(end, v[i]) };
}

function sumOf(program, box, { weights, facts, ends = [], squares = [], gaps = [], triangles = [] }) {
  const { v, isInteger } = program;
  const unusedEnds = [...ends];
  const parts = [];
  let isStrict = false;
  need(facts.length === 2 * weights.length && gaps.length % 3 === 0 && triangles.length % 10 === 0);
  weights.map(numberOf).forEach((weight, k) => {
    const numbers = facts.slice(2 * k, 2 * k + 2);
    const [a, b] = numbers.map((number) => factOf(program, box, number, unusedEnds));
    need(degree(a.value) + degree(b.value) <= 2);
    need(a.isEquality || b.isEquality || (signOf(weight) >= 0 && !a.isBare && !b.isBare));
    isStrict ||= numbers[0] === 1 && numbers[1] === 0 && signOf(weight) > 0;
    parts.push(times(weight, a.value, b.value));
  });
  need(unusedEnds.length === 0);
  for (const [weight, constant, ...slopes] of squares) {
    need(constant !== undefined && slopes.length % 2 === 0 && signOf(numberOf(weight)) >= 0);
    const inner = groupsOf(2, slopes).map(([i, slope]) => {
      need(typeof i === "number" && v[i]);
      return times(numberOf(slope), v[i]);
    });
    const root = sum(numberOf(constant), ...inner);
    parts.push(times(root, root, numberOf(weight)));
  }
  for (const [weight, i, k] of groupsOf(3, gaps)) {
    need(typeof i === "number" && isInteger[i] && Number.isSafeInteger(k) && signOf(numberOf(weight)) >= 0);
    parts.push(times(numberOf(weight), less(v[i], k), sum(v[i], -k, -1)));
  }
  parts.push(...groupsOf(10, triangles).map((numbers) => triangleOf(program, box, numbers)));
  return { value: sum(...parts), isStrict };
}

function triangleOf(program, box, [weight, ...limits]) {
  need([weight, ...limits].every(Number.isFinite) && weight >= 0);
  const pairs = groupsOf(3, limits).map(([number, end, oppositeEnd]) => {
    const [i, kind] = [Math.floor((number - 2) / 3), (number - 2) % 3];
    need(box[i] && (kind === 0 || kind === 1));
    const opposite = kind === 0 ? number + 1 : number - 1;
    return [factOf(program, box, number, [end]).value, factOf(program, box, opposite, [oppositeEnd]).value];
  });
  const value = sum(...[0, 1].map((side) => times(weight, ...pairs.map((pair) => pair[side]))));
  need(degree(value) <= 2);
  return value;
}

const groupsOf = (size, list) =>
  Array.from({ length: list.length / size }, (_, k) => list.slice(size * k, size * (k + 1)));

function narrowed(program, before, step) {
  need(step.limits.length % 2 === 0);
  if (isEmpty(before)) return before;
  const total = sumOf(program, before, step);
  return groupsOf(2, step.limits).reduce((box, [number, t]) => {
    if (isEmpty(box)) return box;
    const [i, kind] = [Math.floor((number - 2) / 3), (number - 2) % 3];
    need(box[i] && (kind === 0 || kind === 1) && (!program.isInteger[i] || Number.isSafeInteger(t)));
    const stride = program.isInteger[i] ? 1 : 0;
    need(refutes(total, kind === 0 ? atMost(box, i, t - stride) : atLeast(box, i, t + stride), i));
    return kind === 0 ? atLeast(box, i, t) : atMost(box, i, t);
  }, before);
}

/** `proven` is the variable whose limit a step proves. */
function refutes({ value, isStrict }, box, proven?) {
  if (isEmpty(box)) return true;
  return [true, false].some((byRanges) => {
    const total = largestOn(box, value, byRanges, proven);
    return total !== Infinity && signOf(total) < (isStrict ? 1 : 0);
  });
}

// From here on a number is rational or ±Infinity, and 0 times ∞ is 0.
const isInfinite = (number) => number === Infinity || number === -Infinity;
const sign = (number) => (isInfinite(number) ? Math.sign(number) : signOf(number));
const plus = (...parts) => parts.find(isInfinite) ?? sum(...parts);
const product = (a, b) => (isInfinite(a) || isInfinite(b) ? sign(a) * sign(b) * Infinity || 0 : times(a, b));

function largestOn(box, value, byRanges, proven) {
  const parts = box.map(() => ({ square: 0, least: 0, most: 0 }));
  for (const monomial of value.terms.keys()) {
    const [c, [i, j]] = [coefficient(value, monomial), indicesIn(monomial)];
    const addSlope = (k, least, most) =>
      Object.assign(parts[k], { least: plus(parts[k].least, least), most: plus(parts[k].most, most) });
    const addSquare = (k, square) => Object.assign(parts[k], { square: sum(parts[k].square, square) });
    if (i === undefined) continue;
    if (j === undefined) addSlope(i, c, c);
    else if (i === j) addSquare(i, c);
    else if (!byRanges) for (const k of [i, j]) addSquare(k, times(c, signOf(c) / 2));
    else {
      const [keeper, other] = j === proven ? [j, i] : [i, j];
      const [least, most] = signOf(c) > 0 ? box[other] : box[other].toReversed();
      addSlope(keeper, product(c, least), product(c, most));
    }
  }
  const largest = parts.map(({ square, least, most }, i) => {
    const [low, high] = box[i];
    const right = high >= 0 ? [peak(square, most, Math.max(low, 0), high)] : [];
    const left = low <= 0 ? [peak(square, product(-1, least), Math.max(-high, 0), -low)] : [];
    return greatest([...left, ...right]);
  });
  return plus(coefficient(value, ""), ...largest);
}

const greatest = (numbers) =>
  numbers.includes(Infinity) ? Infinity : numbers.reduce((most, next) => (signOf(less(next, most)) > 0 ? next : most));

/** The largest av² + bv for 0 ≤ low ≤ v ≤ high. b may be ∞. */
function peak(a, b, low, high) {
  if (high === 0) return 0;
  if (b === Infinity || (high === Infinity && (signOf(a) || signOf(b)) > 0)) return Infinity;
  const candidates = high === Infinity ? [low] : [low, high];
  if (signOf(a) < 0) {
    const vertex = times(-0.5, b, inverse(a));
    if (signOf(less(vertex, low)) > 0 && (high === Infinity || signOf(less(vertex, high)) < 0)) candidates.push(vertex);
  }
  return greatest(candidates.map((v) => times(v, sum(times(a, v), b))));
}
