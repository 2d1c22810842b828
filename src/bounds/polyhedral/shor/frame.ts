import { NumericalError } from "../../../linalg/kernels.js";
import { identity, zeros, type Matrix } from "../../../linalg/matrix.js";
import { meanSquares, type Region } from "./region.js";
import { FRAME } from "./settings.js";

/** Coordinates w for a region's z, both with 1 first: z = basis · w, and w = coordinates · z. */
export interface Frame {
  readonly basis: Matrix;
  readonly coordinates: Matrix;
}

/**
 * Centred on the moments' mean, and round in the metric of Dikin's ellipsoid there. The facts that nearly bind are then
 * about orthogonal, and so are their products, which is what makes the splitting quick.
 */
export function frameAt({ kernels, forms, widths, order }: Region, moments: Matrix): Frame {
  const size = order - 1;
  const squares = meanSquares(kernels, forms, moments);
  const scaled = zeros(forms.rows, size);
  const floor = Math.max(FRAME.leastFloor, Math.min(FRAME.mostFloor, meanVariance(moments)));
  widths.forEach((width, a) => {
    const slack = Math.sqrt(squares[a] + floor * width * width);
    for (let j = 0; j < size; j++) scaled.data[a * size + j] = forms.data[a * order + j + 1] / (FRAME.unit * slack);
  });
  const [factor, inverse] = [zeros(size), identity(size)];
  kernels.rankUpdate(factor, scaled, { transpose: true });
  if (!kernels.cholesky(factor)) throw new NumericalError("the moments are out of range");
  kernels.solveTriangular(factor, inverse);

  const [basis, coordinates] = [identity(order), identity(order)];
  for (let i = 1; i < order; i++) {
    basis.data[i * order] = moments.data[i];
    for (let j = i; j < order; j++) {
      basis.data[i * order + j] = inverse.data[(j - 1) * size + i - 1];
      coordinates.data[i * order + j] = factor.data[(j - 1) * size + i - 1];
      coordinates.data[i * order] -= coordinates.data[i * order + j] * moments.data[j];
    }
  }
  return { basis, coordinates };
}

function meanVariance({ rows: order, data }: Matrix): number {
  let sum = 0;
  for (let i = 1; i < order; i++) sum += data[i * order + i] - data[i] ** 2 / data[0];
  return sum / (order - 1) || 0;
}
