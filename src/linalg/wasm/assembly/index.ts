// The WebAssembly kernels, in AssemblyScript. Matrices are addresses, and every step is in bytes.
//
// V8 runs a function unoptimised until it is hot, and swaps in the fast code only between calls. So each inner loop is
// a function of its own that returns often, which keeps the first large call nearly as fast as later ones.

export { keepApart } from "./apart";
export { allocate, releaseAll } from "./arena";
export { cholesky } from "./cholesky";
export { eigen, eigenvalues } from "./eigen";
export { sweepProducts } from "./hildreth";
export { positivePart } from "./positive-part";
export { multiply } from "./product";
export { solveLower, solveLowerTransposed } from "./triangular";
