import type { Kernels } from "../../../linalg/kernels.js";
import { apply, fromRows, row, type Matrix } from "../../../linalg/matrix.js";
import { gramOf, normalizeRows } from "../../../linalg/products.js";
import { addScaled } from "../../../linalg/vector.js";
import { sweepByOverlaps } from "./overlaps.js";
import { SPLITTING } from "./settings.js";

/** The quadratic constraints, as half-spaces and planes among the packed matrices whose first entry is 1. */
export class QuadraticRows {
  /** By which each was divided. */
  readonly lengths: Float64Array;
  private readonly rows: Matrix;
  private readonly constants: Float64Array;
  private readonly overlaps: Matrix;

  constructor(
    kernels: Kernels,
    packedForms: readonly Float64Array[],
    private readonly isEquality: readonly boolean[],
  ) {
    this.rows = fromRows(packedForms);
    packedForms.forEach((_, k) => (row(this.rows, k)[0] = 0));
    this.lengths = normalizeRows(this.rows);
    this.constants = this.lengths.map((length, k) => packedForms[k][0] / length);
    this.overlaps = gramOf(kernels, this.rows);
  }

  sweep(z: Float64Array, weights: Float64Array): void {
    const { rows } = this;
    if (weights.length === 0) return;
    const slacks = apply(rows, z);
    addScaled(slacks, 1, this.constants);
    const changes = sweepByOverlaps(this.overlaps, slacks, weights, SPLITTING.passesByOverlaps, this.isEquality);
    changes.forEach((change, k) => change !== 0 && addScaled(z, change, row(rows, k)));
  }
}
