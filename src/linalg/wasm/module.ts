import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

/** What assembly/index.ts exports. Addresses and steps are in bytes, and a boolean result is 0 or 1. */
export interface KernelModule {
  readonly memory: { readonly buffer: ArrayBuffer };
  allocate(rows: number, cols: number): number;
  releaseAll(): void;
  // prettier-ignore
  multiply(
    rows: number, cols: number, depth: number, alpha: number,
    a: number, aDown: number, aRight: number,
    b: number, bDown: number, bRight: number,
    beta: number, c: number, lowerOnly: boolean,
  ): void;
  cholesky(n: number, a: number): number;
  solveLower(n: number, cols: number, l: number, b: number): void;
  solveLowerTransposed(n: number, cols: number, l: number, b: number): void;
  eigen(n: number, a: number, values: number): number;
  eigenvalues(n: number, a: number, values: number): number;
  positivePart(n: number, packed: number, isRough: boolean, isNative: boolean): number;
  // prettier-ignore
  sweepProducts(
    n: number, count: number, z: number, rows: number, cosines: number, isTied: number, weights: number, isFull: boolean,
  ): void;
}

/** What assembly/native.ts imports. The module calls these only when it is told `isNative`. */
export interface NativeSteps {
  reduce(size: number, n: number, a: number, down: number, d: number, e: number, scalars: number): void;
  expand(size: number, n: number, a: number, down: number, scalars: number, count: number, z: number): void;
}

const NO_STEPS: NativeSteps = { reduce: noNativeSteps, expand: noNativeSteps };

/** TypeScript declares this global only together with the browser's. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: KernelModule };
};

/** A new instance of the compiled kernels, or the reason why there is none. */
export function instantiateModule(native: NativeSteps = NO_STEPS): KernelModule | string {
  let bytes: Uint8Array;
  try {
    // package.json maps this name into dist, so the sources and the build find the same file.
    bytes = readFileSync(createRequire(import.meta.url).resolve("#kernels.wasm"));
  } catch {
    return "kernels.wasm was not found; `npm run build` makes it";
  }
  try {
    return new WebAssembly.Instance(new WebAssembly.Module(bytes), { arena: { outOfMemory }, native }).exports;
  } catch (error) {
    return `kernels.wasm did not load (${String(error)})`;
  }
}

function outOfMemory(): never {
  throw new RangeError("the wasm kernels are out of memory: operands and workspace must fit in 4 GiB");
}

function noNativeSteps(): never {
  throw new Error("this instance of the wasm kernels was given no native steps");
}
