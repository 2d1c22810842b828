import type { Matrix } from "../matrix.js";
import { packedLength } from "../packed.js";
import { instantiateModule, type KernelModule } from "./module.js";

const BYTES = Float64Array.BYTES_PER_ELEMENT;

let instance: KernelModule | string | undefined;

/** Why this process cannot sweep a `ProductCone`, or null if it can. */
export function productConeFault(): string | null {
  instance ??= instantiateModule();
  return typeof instance === "string" ? instance : null;
}

/** Where the pair b < a stands in a list of all pairs. */
export function pairIndex(a: number, b: number): number {
  return packedLength(a - 1) + b;
}

/** The symmetric Z with gₐ'Zgᵦ ≥ 0 for all rows b < a of G, and = 0 for the pair (a, a − 1) where `isTied` marks a. */
export class ProductCone {
  /** The rows with an even length, and their cosines by `pairIndex`. */
  private readonly padded: Float64Array;
  private readonly cosines: Float64Array;
  private readonly width: number;

  /** The rows must have the length 1, and `gram` is GG'. `productConeFault` must be null. */
  constructor(
    private readonly rows: Matrix,
    gram: Matrix,
    private readonly isTied: Int32Array,
  ) {
    const { rows: count, cols, data } = rows;
    this.width = cols + (cols % 2);
    this.padded = new Float64Array(count * this.width);
    this.cosines = new Float64Array(pairIndex(count, 0));
    for (let a = 0; a < count; a++) {
      this.padded.set(data.subarray(a * cols, (a + 1) * cols), a * this.width);
      this.cosines.set(gram.data.subarray(a * count, a * count + a), pairIndex(a, 0));
    }
  }

  /**
   * One pass of Hildreth's method, which adds each weight's change times (gₐgᵦ' + gᵦgₐ')/2 to the packed z, but
   * for its first entry. Repeated passes converge to the projection. Unless `isFull`, it passes over the pairs that have no weight.
   */
  sweep(z: Float64Array, weights: Float64Array, isFull: boolean): void {
    const fault = productConeFault();
    if (fault) throw new Error(fault);
    const wasm = instance as KernelModule;
    const { width, padded, cosines, isTied } = this;
    const order = this.rows.cols;
    wasm.releaseAll();
    const [ofZ, ofRows, ofCosines, ofTies, ofWeights] = [
      width * width,
      padded.length,
      cosines.length,
      isTied.length,
      weights.length,
    ].map((length) => wasm.allocate(length, 1) >>> 0);
    const heap = new Float64Array(wasm.memory.buffer);
    heap.set(padded, ofRows / BYTES);
    heap.set(cosines, ofCosines / BYTES);
    heap.set(weights, ofWeights / BYTES);
    new Int32Array(heap.buffer, ofTies, isTied.length).set(isTied);
    const matrix = heap.subarray(ofZ / BYTES, ofZ / BYTES + width * width).fill(0);
    for (let i = 0, at = 0; i < order; i++) {
      for (let j = 0; j < i; j++) matrix[i * width + j] = Math.SQRT1_2 * z[at++];
      matrix[i * width + i] = z[at++];
      if (i % 2 === 1) matrix[(i - 1) * width + i] = matrix[i * width + i - 1];
    }
    wasm.sweepProducts(width, isTied.length, ofZ, ofRows, ofCosines, ofTies, ofWeights, isFull);
    for (let i = 0, at = 0; i < order; i++) {
      for (let j = 0; j < i; j++) z[at++] = Math.SQRT2 * matrix[i * width + j];
      z[at++] = matrix[i * width + i];
    }
    weights.set(heap.subarray(ofWeights / BYTES, ofWeights / BYTES + weights.length));
  }
}
