import { lowerFact, ONE, rowFact, upperFact } from "../../../certificate/polyhedral/facts.js";
import type { Polynomial } from "../../../certificate/polyhedral/polynomial.js";
import type { Box, Program } from "../../../certificate/polyhedral/program.js";
import { zeros, type Matrix } from "../../../linalg/matrix.js";
import { statedColumns } from "../model.js";

/** A fact of the proof that is linear in u = (1, v). */
export interface LinearFact {
  readonly fact: number;
  readonly form: Float64Array;
  /** A limit's value, which a sum must state. */
  readonly end?: number;
}

/** A program as dense forms in u = (1, v). */
export interface DenseModel {
  readonly program: Program;
  /** Marks the integers, and the variables in products. Splitting any other could not close a gap. */
  readonly isWorthSplitting: readonly boolean[];
  readonly objective: Matrix;
  readonly inequalities: readonly LinearFact[];
  readonly equalities: readonly LinearFact[];
  readonly quadratics: readonly { readonly fact: number; readonly form: Matrix; readonly isEquality: boolean }[];
}

export function denseModelOf(program: Program): DenseModel {
  const order = program.size + 1;
  const rows = program.rows.map((row, r) => ({ ...row, fact: rowFact(program, r) }));
  const linear = (isEquality: boolean): LinearFact[] =>
    rows
      .filter((row) => row.polynomial.degree === 1 && row.isEquality === isEquality)
      .map(({ fact, polynomial }) => ({ fact, form: vectorOf(polynomial, order) }));
  return {
    program,
    isWorthSplitting: statedColumns(program).productsOf.map(
      ({ length }, i) => length > 0 || program.isInteger[i] === 1,
    ),
    objective: matrixOf(program.objective, order),
    inequalities: linear(false),
    equalities: linear(true),
    quadratics: rows
      .filter(({ polynomial }) => polynomial.degree === 2)
      .map(({ fact, polynomial, isEquality }) => ({ fact, form: matrixOf(polynomial, order), isEquality })),
  };
}

export function unitFact({ lower }: Box): LinearFact {
  return { fact: ONE, form: new Float64Array(lower.length + 1).fill(1, 0, 1) };
}

/** v − lower ≥ 0 for the sign 1, and upper − v ≥ 0 for −1. */
export function limitFact({ lower, upper }: Box, variable: number, sign: 1 | -1): LinearFact {
  const [form, end] = [new Float64Array(lower.length + 1), (sign > 0 ? lower : upper)[variable]];
  form[0] = -sign * end;
  form[variable + 1] = sign;
  return { fact: (sign > 0 ? lowerFact : upperFact)(variable), form, end };
}

function vectorOf({ first, value }: Polynomial, order: number): Float64Array {
  const form = new Float64Array(order);
  first.forEach((i, k) => (form[i] = value[k]));
  return form;
}

function matrixOf({ first, second, value }: Polynomial, order: number): Matrix {
  const form = zeros(order);
  first.forEach((i, k) => {
    form.data[i * order + second[k]] += value[k] / 2;
    form.data[second[k] * order + i] += value[k] / 2;
  });
  return form;
}
