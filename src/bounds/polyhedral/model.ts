import { rowFact } from "../../certificate/polyhedral/facts.js";
import type { Polynomial } from "../../certificate/polyhedral/polynomial.js";
import type { Program } from "../../certificate/polyhedral/program.js";
import type { Kernels } from "../../linalg/kernels.js";
import { row as rowAt } from "../../linalg/matrix.js";
import { maxAbs } from "../../linalg/vector.js";
import { blocksOf, connectedParts, type Form } from "./blocks.js";
import { Columns } from "./columns.js";
import { bareVariable, factRow, linearized, productRow, tangentRow, type LinearFact, type Row } from "./rows.js";
import { LIFTING } from "./settings.js";
import { squaredBlocks, variablesIn, type SquaredBlock } from "./squared-blocks.js";

/** A problem as a linear program in its variables and their products, and the families of cuts that tie those together. */
export interface LinearModel {
  readonly program: Program;
  readonly columns: Columns;
  readonly cost: Float64Array;
  readonly offset: number;
  /** The constraints in their order, and then products of equalities with variables, and that squares are ≥ 0. */
  readonly rows: readonly Row[];
  /** Linear inequalities, each with a variable whose limits or another inequality that it can be multiplied by. */
  readonly withLimits: readonly (readonly [LinearFact, number])[];
  readonly withRows: readonly (readonly [LinearFact, LinearFact])[];
  /** Sets of variables all of whose products have columns. */
  readonly cliques: readonly (readonly number[])[];
  /** Linear forms in whose squares the objective or a constraint is convex. */
  readonly convexForms: readonly Form[];
}

/** A column for each product that the problem has, or for each square in the blocks that are given. */
export function statedColumns({ size, objective, rows }: Program, squared: readonly SquaredBlock[] = []): Columns {
  const columns = new Columns(size);
  for (const polynomial of [objective, ...rows.map((row) => row.polynomial)])
    columns.addProductsIn(polynomial, variablesIn(squared, polynomial));
  columns.forms.push(...squared.flatMap(({ forms }) => forms));
  return columns;
}

/** A lean model has neither RLT cuts nor cuts of semidefiniteness, nor the columns that they need. Its convex blocks may be squares. */
export function linearModelOf(kernels: Kernels, program: Program, isLean: boolean): LinearModel {
  const squared = isLean ? squaredBlocks(kernels, program) : [];
  const columns = statedColumns(program, squared);
  const linear = program.rows.flatMap(({ polynomial, isEquality }, r): LinearFact[] =>
    polynomial.degree === 1 && !isLean
      ? [{ ...linearized(columns, polynomial), isEquality, fact: rowFact(program, r), ends: [] }]
      : [],
  );
  const curved = [
    ...(program.objective.degree === 2 ? convexBlocks(kernels, program.objective, [1], squared) : []),
    ...program.rows.flatMap(({ polynomial, isEquality }) =>
      convexBlocks(kernels, polynomial, isEquality ? [1, -1] : [-1], squared),
    ),
  ];
  for (const { variables, isConvex } of curved)
    if (isConvex || (!isLean && isCheap(columns, variables))) complete(columns, variables);
  const cliques = connectedParts(program.size, columns.pairs).filter(
    (part) => !isLean && part.length > 1 && isCheap(columns, part),
  );
  for (const clique of cliques) complete(columns, clique);
  const multiples = chooseMultiples(columns, linear);

  const rows = program.rows.map(({ polynomial, isEquality }, r) =>
    factRow(linearized(columns, polynomial, squared), isEquality, rowFact(program, r), r),
  );
  for (const [fact, i] of multiples)
    if (fact.isEquality) rows.push(productRow(columns, fact, bareVariable(i), rows.length));
  for (const k of columns.forms.keys()) rows.push(tangentRow(columns, k, 0, rows.length));
  const inequalities = linear.filter(({ isEquality, index }) => !isEquality && index.length > 1);
  const pairs =
    inequalities.length <= LIFTING.rowsToPair
      ? inequalities.flatMap((a, k) => inequalities.slice(0, k).map((b) => [a, b] as const))
      : [];
  const objective = linearized(columns, program.objective, squared);
  const cost = new Float64Array(columns.size);
  objective.index.forEach((column, k) => (cost[column] = objective.value[k]));
  return {
    program,
    columns,
    cost,
    offset: objective.constant,
    rows,
    withLimits: multiples.filter(([{ isEquality }]) => !isEquality),
    withRows: pairs.filter(([a, b]) => a.index.every((i) => missing(columns, b.index, i) === 0)),
    cliques,
    convexForms: curved.filter(({ variables }) => missingIn(columns, variables) === 0).flatMap(({ forms }) => forms),
  };
}

/** The blocks of a quadratic form that one of the signs makes convex in some direction. */
function convexBlocks(
  kernels: Kernels,
  polynomial: Polynomial,
  signs: readonly number[],
  squared: readonly SquaredBlock[],
): { variables: number[]; isConvex: boolean; forms: Form[] }[] {
  const inSquares = variablesIn(squared, polynomial);
  return blocksOf(polynomial).flatMap(({ variables, matrix }) => {
    if (variables.length === 1 || inSquares.has(variables[0])) return [];
    const values = kernels.eigen(matrix);
    const noise = LIFTING.flat * maxAbs(values);
    const forms = [...values.keys()]
      .filter((k) => signs.some((sign) => sign * values[k] > noise))
      .map((k) => ({ index: variables, value: Array.from(rowAt(matrix, k)) }));
    const isConvex = signs.some((sign) => values.every((value) => sign * value >= -noise));
    return forms.length > 0 ? [{ variables, isConvex, forms }] : [];
  });
}

/** The linear constraints and variables to multiply. Those with the fewest new products come first, while room is left. */
function chooseMultiples(columns: Columns, linear: readonly LinearFact[]): (readonly [LinearFact, number])[] {
  const inProducts = columns.productsOf.flatMap((products, i) => (products.length > 0 ? [i] : []));
  const candidates = linear
    .flatMap((fact) => inProducts.map((i) => ({ fact, i, lacking: missing(columns, fact.index, i) })))
    .filter(({ fact, lacking }) => lacking <= LIFTING.newShare * fact.index.length)
    .toSorted((a, b) => a.lacking - b.lacking);
  const room = columns.size + LIFTING.newColumns;
  return candidates.flatMap(({ fact, i }) => {
    if (columns.size + missing(columns, fact.index, i) > room) return [];
    for (const j of fact.index) columns.add(i, j);
    return [[fact, i] as const];
  });
}

function missing(columns: Columns, variables: readonly number[], i: number): number {
  return variables.filter((j) => columns.of(i, j) < 0).length;
}

function missingIn(columns: Columns, variables: readonly number[]): number {
  return variables.reduce((count, i, k) => count + missing(columns, variables.slice(0, k + 1), i), 0);
}

/** Whether most of these variables' products have columns already. */
function isCheap(columns: Columns, variables: readonly number[]): boolean {
  return missingIn(columns, variables) <= LIFTING.cliqueShare * ((variables.length * (variables.length + 1)) / 2);
}

function complete(columns: Columns, variables: readonly number[]): void {
  for (const i of variables) for (const j of variables) columns.add(i, j);
}

/** The most products of two different variables in one polynomial. */
export function mostProducts({ objective, rows }: Program): number {
  return [objective, ...rows.map(({ polynomial }) => polynomial)].reduce(
    (most, { first, second }) => Math.max(most, second.filter((s, k) => s > 0 && s !== first[k]).length),
    0,
  );
}

/** Whether the squares of convex blocks stand for every product in the lean model. */
export function isAllSquares(kernels: Kernels, program: Program): boolean {
  const { forms, pairs } = statedColumns(program, squaredBlocks(kernels, program));
  return forms.length > 0 && pairs.length === 0;
}
