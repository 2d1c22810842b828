import type { Kernels, ProductOptions, TransposeOption } from "./kernels.js";
import { copy, identity, row, zeros, type Matrix } from "./matrix.js";
import { norm, scale } from "./vector.js";

/** AB as a new matrix, with A or B transposed on request. */
export function product(kernels: Kernels, a: Matrix, b: Matrix, options: ProductOptions = {}): Matrix {
  const result = zeros(options.transposeA ? a.cols : a.rows, options.transposeB ? b.rows : b.cols);
  kernels.multiply(result, a, b, options);
  return result;
}

/** B ← (LL')⁻¹B. */
export function solveFactored(kernels: Kernels, factor: Matrix, b: Matrix): Matrix {
  kernels.solveTriangular(factor, b);
  kernels.solveTriangular(factor, b, { transpose: true });
  return b;
}

/** The Cholesky factor of A after its diagonal has grown by the fraction `ridge`, or null if there is none. */
export function ridgedFactor(kernels: Kernels, a: Matrix, ridge: number): Matrix | null {
  const factor = copy(a);
  for (let i = 0; i < a.rows; i++) factor.data[i * a.cols + i] = (1 + ridge) * a.data[i * a.cols + i] || 1;
  return kernels.cholesky(factor) ? factor : null;
}

/** (LL')⁻¹. */
export function inverseOfFactored(kernels: Kernels, factor: Matrix): Matrix {
  return solveFactored(kernels, factor, identity(factor.rows));
}

/** Rows rₖ with Σ rₖrₖ' the positive part of a symmetric A, the longest first. Overwrites A. */
export function positiveFactor(kernels: Kernels, a: Matrix, relativeFloor: number = 0): Float64Array[] {
  const values = kernels.eigen(a);
  const floor = Math.max(0, relativeFloor * values[values.length - 1]);
  const rows: Float64Array[] = [];
  for (let k = values.length - 1; k >= 0 && values[k] > floor; k--) {
    const length = Math.sqrt(values[k]);
    rows.push(row(a, k).map((entry) => length * entry));
  }
  return rows;
}

/** T'AT, or TAT' with `transpose`. */
export function congruence(
  kernels: Kernels,
  a: Matrix,
  t: Matrix,
  { transpose = false }: TransposeOption = {},
): Matrix {
  return product(kernels, t, product(kernels, a, t, { transposeB: transpose }), { transposeA: !transpose });
}

/** AA'. */
export function gramOf(kernels: Kernels, a: Matrix): Matrix {
  const gram = zeros(a.rows);
  kernels.rankUpdate(gram, a);
  return gram;
}

/** Divides each row by its length, and returns the lengths. That of a row of zeros counts as 1. */
export function normalizeRows(a: Matrix): Float64Array {
  const lengths = Float64Array.from({ length: a.rows }, (_, k) => norm(row(a, k)) || 1);
  lengths.forEach((length, k) => scale(row(a, k), 1 / length));
  return lengths;
}
