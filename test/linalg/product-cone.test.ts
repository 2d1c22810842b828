import { expect, test } from "vitest";
import { row, view } from "../../src/linalg/matrix.js";
import { packedLength, packOuter } from "../../src/linalg/packed.js";
import { gramOf, normalizeRows } from "../../src/linalg/products.js";
import { Random } from "../../src/linalg/random.js";
import { addScaled, dot, maxAbs, range } from "../../src/linalg/vector.js";
import { pairIndex, ProductCone } from "../../src/linalg/wasm/product-cone.js";
import { backEnds } from "../support/kernels.js";

/** Linear facts that hold at the origin, the first two with a product of 0 if they are tied. */
function coneOf(order, count, isTied) {
  const random = new Random(order);
  const rows = view(random.normals(count * order), count, order);
  range(0, count).forEach((a) => (row(rows, a)[0] = 0.5 + random.uniform()));
  normalizeRows(rows);
  const cone = new ProductCone(
    rows,
    gramOf(backEnds[0], rows),
    Int32Array.from(range(0, count), (a) => +(isTied && a === 1)),
  );
  const products = range(0, count).flatMap((a) => range(0, a).map((b) => packOuter(row(rows, a), row(rows, b))));
  const start = random.normals(packedLength(order)).map((entry, at) => (at === 0 ? 1 : 5 * entry));
  return { cone, products, start };
}

test.each([
  [3, 5, false],
  [5, 6, true],
  [6, 9, false],
  [11, 12, true],
  [12, 14, false],
])("sweeps of order %d with %d facts meet the optimality conditions of the projection", (order, count, isTied) => {
  const { cone, products, start } = coneOf(order, count, isTied);
  const [z, weights] = [start.slice(), new Float64Array(pairIndex(count, 0))];
  for (let pass = 0; pass < 20_000; pass++) cone.sweep(z, weights, pass % 4 === 0);

  expect(z[0]).toBeCloseTo(1, 9);
  expect(maxAbs(weights)).toBeGreaterThan(0);
  const moved = start.slice();
  products.forEach((product, k) => addScaled(moved, weights[k], product));
  const slacks = Float64Array.from(products, (product) => dot(product, z));
  expect(Math.min(...slacks)).toBeGreaterThan(-1e-7);
  expect(maxAbs(slacks.filter((_, k) => weights[k] !== 0 || (isTied && k === 0)))).toBeLessThan(1e-7);
  expect(Math.min(...weights.subarray(+isTied))).toBeGreaterThanOrEqual(0);
  expect(maxAbs(moved.map((entry, at) => entry - z[at]).subarray(1))).toBeLessThan(1e-8);
});

test("a sweep that is not full leaves the products without a weight alone", () => {
  const { cone, start } = coneOf(6, 9, false);
  const [z, weights] = [start.slice(), new Float64Array(pairIndex(9, 0))];
  cone.sweep(z, weights, false);
  expect(maxAbs(weights)).toBe(0);
  cone.sweep(z, weights, true);
  expect(maxAbs(weights)).toBeGreaterThan(0);
});
