// Hildreth's method on the half-spaces gₐ'Zgᵦ ≥ 0. Z is symmetric, n is even, and the rows gₐ have the length 1.

import { allocateZeros } from "./arena";
import { addProduct, addScaled, copy, get, getIndex, getPair, set, setPair, splat, sumOfLanes } from "./vector";

/** Limits the move of a half-space that hardly depends on any entry but Z₀₀. */
const LEAST_SQUARE: f64 = 1e-8;

/**
 * Moves Z onto each half-space in turn, or back as far as its weight allows, and keeps Z₀₀ as it is. `cosines` and
 * `weights` list the pairs b < a, row by row. Where `isTied` marks a, the pair (a, a − 1) is a plane. Unless `isFull`,
 * pairs without a weight are passed over. Only Z's lower triangle and its 2 × 2 diagonal blocks are read and written.
 */
// prettier-ignore
export function sweepProducts(
  n: i32, count: i32, z: usize, rows: usize, cosines: usize, isTied: usize, weights: usize, isFull: bool,
): void {
  const image = allocateZeros(n, 1);
  const change = allocateZeros(n, 1);
  let last = rows;
  for (let a = 1, first = 0; a < count; first += a++) {
    const own = weights + 8 * first;
    const tie = getIndex(isTied, a) ? a - 1 : -1;
    if (!isFull && tie < 0 && isZero(a, own)) continue;
    const row = rows + 8 * a * n;
    // All of one row's pairs need only Zgₐ, so they change Z together, in the pass that gives the next row's image.
    updateAndApply(n, z, last, change, row, image);
    copy(n, change, image);
    set(z, 0, get(z, 0) - sweepRow(n, a, tie, rows, cosines + 8 * first, own, change, isFull));
    addScaled(n, change, -1, image);
    last = row;
  }
  updateAndApply(n, z, last, change, last, image);
}

function isZero(count: i32, weights: usize): bool {
  for (let b = 0; b < count; b++) if (get(weights, b) !== 0) return false;
  return true;
}

/** Adds half of each weight's move times gᵦ to `image`. With `along` and `drift`, that keeps it Zgₐ. Returns what the moves would add to Z₀₀. */
// prettier-ignore
export function sweepRow(
  n: i32, a: i32, tie: i32, rows: usize, cosines: usize, weights: usize, image: usize, isFull: bool,
): f64 {
  const first = get(rows, a * n);
  let along: f64 = 0;
  let drift: f64 = 0;
  for (let b = 0; b < a; b++) {
    const weight = get(weights, b);
    if (weight === 0 && !isFull && b !== tie) continue;
    const other = rows + 8 * b * n;
    const cosine = get(cosines, b);
    const corner = first * get(other, 0);
    const slack = dotOfPairs(n, image, other) + along * cosine - drift * corner;
    let move = -slack / (0.5 * (1 + cosine * cosine) - corner * corner + LEAST_SQUARE);
    if (move < -weight && b !== tie) move = -weight;
    if (move === 0) continue;
    set(weights, b, weight + move);
    along += 0.5 * move * cosine;
    drift += move * corner;
    inline.always(addScaled(n, image, 0.5 * move, other));
  }
  return drift;
}

/** Two sums hide the latency of the additions. */
function dotOfPairs(n: i32, u: usize, v: usize): f64 {
  let even = splat(0);
  let odd = splat(0);
  let i = 0;
  for (; i + 2 < n; i += 4) {
    even = addProduct(even, getPair(u, i), getPair(v, i));
    odd = addProduct(odd, getPair(u, i + 2), getPair(v, i + 2));
  }
  if (i < n) even = addProduct(even, getPair(u, i), getPair(v, i));
  return inline.always(sumOfLanes(f64x2.add(even, odd)));
}

/** Z += uv' + vu', and then image ← Z · next. */
function updateAndApply(n: i32, z: usize, u: usize, v: usize, next: usize, image: usize): void {
  for (let i = 0; i < n; i += 2) {
    const upper = z + 8 * i * n;
    const lower = upper + 8 * n;
    const u0 = splat(get(u, i));
    const u1 = splat(get(u, i + 1));
    const v0 = splat(get(v, i));
    const v1 = splat(get(v, i + 1));
    const next0 = splat(get(next, i));
    const next1 = splat(get(next, i + 1));
    let sum0 = splat(0);
    let sum1 = splat(0);
    for (let j = 0; j <= i; j += 2) {
      const us = getPair(u, j);
      const vs = getPair(v, j);
      const z0 = addProduct(addProduct(getPair(upper, j), u0, vs), v0, us);
      const z1 = addProduct(addProduct(getPair(lower, j), u1, vs), v1, us);
      setPair(upper, j, z0);
      setPair(lower, j, z1);
      sum0 = addProduct(sum0, z0, getPair(next, j));
      sum1 = addProduct(sum1, z1, getPair(next, j));
      if (j < i) setPair(image, j, addProduct(addProduct(getPair(image, j), z0, next0), z1, next1));
    }
    setPair(image, i, f64x2.add(v128.shuffle<f64>(sum0, sum1, 0, 2), v128.shuffle<f64>(sum0, sum1, 1, 3)));
  }
}
