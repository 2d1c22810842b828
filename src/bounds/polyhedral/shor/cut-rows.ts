import type { Kernels } from "../../../linalg/kernels.js";
import { zeros, type Matrix } from "../../../linalg/matrix.js";
import { pack, unpack } from "../../../linalg/packed.js";
import { congruence, gramOf } from "../../../linalg/products.js";
import { addScaled } from "../../../linalg/vector.js";
import { TERMS, weightedCuts, type CutTable } from "./cuts.js";
import { sweepByOverlaps } from "./overlaps.js";
import { SPLITTING } from "./settings.js";

/** A cut that elimination has made constant is left with only rounding errors, which must not count as a direction. */
const LEAST_SQUARE = 1e-10;

/** Cuts as half-spaces among a frame's packed matrices whose first entry is 1. They are dense there, so none is formed. */
export class CutRows {
  /** By which each was divided. */
  readonly lengths: Float64Array;
  private readonly overlaps: Matrix;
  private readonly passes: number;

  /** `centred` gives the cuts' coordinates (1, s) by the frame's. */
  constructor(
    private readonly kernels: Kernels,
    private readonly table: CutTable,
    private readonly centred: Matrix,
  ) {
    const count = table.constant.length;
    // A few cuts can have more passes, beside what the change of coordinates costs.
    this.passes = Math.min(SPLITTING.passesByOverlaps, Math.ceil(centred.rows ** 3 / count ** 2));
    const { data } = (this.overlaps = overlapsOf(table, gramOf(kernels, centred), centred));
    const lengths = (this.lengths = table.constant.map((_, k) =>
      Math.sqrt(Math.max(0, data[k * (count + 1)]) + LEAST_SQUARE),
    ));
    for (let k = 0; k < count; k++)
      for (let j = 0; j <= k; j++) data[j * count + k] = data[k * count + j] /= lengths[k] * lengths[j];
  }

  sweep(z: Float64Array, weights: Float64Array): void {
    const { kernels, table, centred, lengths } = this;
    if (weights.length === 0) return;
    const { first, second, value } = table;
    const { rows: order, data } = congruence(kernels, unpack(z), centred, { transpose: true });
    const slacks = table.constant.slice();
    for (let k = 0, t = 0; k < slacks.length; k++) {
      for (; t < TERMS * (k + 1); t++) slacks[k] += value[t] * data[first[t] * order + second[t]];
      slacks[k] /= lengths[k];
    }
    const changes = sweepByOverlaps(this.overlaps, slacks, weights, this.passes);
    const sum = weightedCuts(
      table,
      changes.map((change, k) => change / lengths[k]),
      order,
    );
    addScaled(z, 1, pack(congruence(kernels, sum, centred)).fill(0, 0, 1));
  }
}

/** The lower triangle of the rows' inner products, without their first entries. */
function overlapsOf(
  { constant, first, second, value }: CutTable,
  { rows: order, data: gram }: Matrix,
  centred: Matrix,
): Matrix {
  const count = constant.length;
  const overlaps = zeros(count);
  const corners = new Float64Array(count);
  for (let k = 0; k < count; k++) {
    const own = overlaps.data.subarray(k * count, k * count + k + 1);
    for (let t = TERMS * k; t < TERMS * (k + 1); t++) {
      const [a, b, half] = [first[t] * order, second[t] * order, value[t] / 2];
      corners[k] += value[t] * centred.data[first[t] * centred.cols] * centred.data[second[t] * centred.cols];
      for (let j = 0, u = 0; j <= k; j++) {
        let sum = 0;
        for (; u < TERMS * (j + 1); u++)
          sum += value[u] * (gram[a + first[u]] * gram[b + second[u]] + gram[a + second[u]] * gram[b + first[u]]);
        own[j] += half * sum;
      }
    }
    for (let j = 0; j <= k; j++) own[j] -= corners[k] * corners[j];
  }
  return overlaps;
}
