import type { Kernels } from "../../linalg/kernels.js";
import { fromRows, identity, row, transpose, zeros, type Matrix } from "../../linalg/matrix.js";
import { pack, packedLength, unpack } from "../../linalg/packed.js";
import { congruence, product } from "../../linalg/products.js";
import { range } from "../../linalg/vector.js";
import { affineFunction, type Frame } from "../../presolve/frame/frame.js";

/** Carries an iterate from one frame of a side to another, which may have fewer coordinates. */
export class FrameChange {
  /** The new coordinates as functions of the old, a row each. */
  private readonly forward: Matrix;
  /** The old ones as functions of the new, a column each. */
  readonly backward: Matrix;

  constructor(
    private readonly kernels: Kernels,
    from: Frame,
    to: Frame,
  ) {
    const coordinatesOn = (own: Frame, { basis }: Frame): Matrix => {
      const units = identity(own.basis.cols);
      return product(kernels, fromRows(range(0, units.rows).map((i) => affineFunction(own, row(units, i)))), basis);
    };
    this.forward = coordinatesOn(to, from);
    this.backward = transpose(coordinatesOn(from, to));
  }

  marginal(moments: Matrix): Matrix {
    return congruence(this.kernels, moments, this.forward, { transpose: true });
  }

  /** Each row is a packed matrix of this side's moments. */
  moments(rows: Matrix): Matrix {
    return this.congruent(rows, this.forward);
  }

  /** Each row is a packed quadratic form in this side. */
  forms(rows: Matrix): Matrix {
    return this.congruent(rows, this.backward);
  }

  private congruent(rows: Matrix, by: Matrix): Matrix {
    const result = zeros(rows.rows, packedLength(by.rows));
    for (let k = 0; k < rows.rows; k++)
      pack(congruence(this.kernels, unpack(row(rows, k)), by, { transpose: true }), row(result, k));
    return result;
  }
}

/** A quadratic form in z, after the coordinates of one side have changed. `side` is 0 for x. */
export function changeGram(kernels: Kernels, gram: Matrix, { backward }: FrameChange, side: number): Matrix {
  const other = identity(gram.rows / backward.cols);
  const [a, b] = side === 0 ? [backward, other] : [other, backward];
  const both = zeros(a.rows * b.rows, gram.rows);
  for (let i = 0, at = 0; i < a.rows; i++)
    for (let j = 0; j < b.rows; j++)
      for (const ofA of row(a, i)) for (const ofB of row(b, j)) both.data[at++] = ofA * ofB;
  return congruence(kernels, gram, both, { transpose: true });
}
