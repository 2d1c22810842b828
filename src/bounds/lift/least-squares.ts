import { NumericalError, type Kernels } from "../../linalg/kernels.js";
import { copy, zeros, type Matrix } from "../../linalg/matrix.js";
import { gramOf, inverseOfFactored, product } from "../../linalg/products.js";
import { addScaled, dot } from "../../linalg/vector.js";
import type { RowMap } from "../row-map.js";

/** From this many sparse rows on, and with one column, iterating is faster than inverting. */
const LEAST_ROWS_TO_ITERATE = 250;
const MAX_ITERATIONS = 300;
/** The first solve is exact. Later ones start from the last, and need only keep up with an iteration that converges. */
const TOLERANCE = { first: 1e-11, ofChange: 0.03 };

/** Fits A'S to a matrix R: S = (AA' + D)⁻¹AR, where D is 1 on the first `damped` rows and 0 on the others. */
export class LeastSquares {
  private readonly inverse: Matrix | null = null;
  private lastFit: Matrix | null = null;

  /** The rows that are not damped must be independent. `width` is R's number of columns. */
  constructor(
    private readonly kernels: Kernels,
    private readonly map: RowMap,
    private readonly damped: number,
    width: number,
  ) {
    if (width === 1 && map.isSparse && damped >= LEAST_ROWS_TO_ITERATE) return;
    const gram = gramOf(kernels, map.toMatrix());
    for (let k = 0; k < damped; k++) gram.data[k * gram.cols + k] += 1;
    if (!kernels.cholesky(gram)) throw new NumericalError("the constraints are too close to dependent");
    this.inverse = inverseOfFactored(kernels, gram);
  }

  /** R ← R − A'S. Returns S. */
  subtractFit(r: Matrix): Matrix {
    if (this.map.rows === 0) return zeros(0, r.cols);
    const fit = this.fitTo(this.map.apply(r));
    this.map.addTransposed(r, -1, fit);
    return fit;
  }

  /** The same for R'. */
  subtractFitOfRows(r: Matrix): Matrix {
    if (this.map.rows === 0) return zeros(0, r.rows);
    const fit = this.fitTo(this.map.applyToRows(r));
    this.map.addToRows(r, -1, fit);
    return fit;
  }

  private fitTo(target: Matrix): Matrix {
    return this.inverse ? product(this.kernels, this.inverse, target) : this.conjugateGradients(target);
  }

  private conjugateGradients(residual: Matrix): Matrix {
    const { map, damped, lastFit } = this;
    const spread = zeros(map.cols, 1);
    const imageOf = (s: Matrix): Float64Array => {
      spread.data.fill(0);
      map.addTransposed(spread, 1, s);
      const image = map.apply(spread).data;
      addScaled(image, 1, s.data.subarray(0, damped));
      return image;
    };
    const targetSize = dot(residual.data, residual.data);
    if (lastFit) addScaled(residual.data, -1, imageOf(lastFit));
    let size = dot(residual.data, residual.data);
    const later = lastFit ? TOLERANCE.ofChange ** 2 * size : 0;
    const goal = Math.max(later, TOLERANCE.first ** 2 * targetSize);

    const [fit, direction] = [lastFit ?? zeros(map.rows, 1), copy(residual)];
    for (let step = 0; step < MAX_ITERATIONS && size > goal; step++) {
      const image = imageOf(direction);
      const length = size / dot(image, direction.data);
      addScaled(fit.data, length, direction.data);
      addScaled(residual.data, -length, image);
      const last = size;
      size = dot(residual.data, residual.data);
      for (let k = 0; k < map.rows; k++) direction.data[k] = residual.data[k] + (size / last) * direction.data[k];
    }
    return (this.lastFit = fit);
  }
}
