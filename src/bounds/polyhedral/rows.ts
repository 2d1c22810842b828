import { CUTOFF, lowerFact, ONE, upperFact, variableFact, variableOf } from "../../certificate/polyhedral/facts.js";
import type { Polynomial } from "../../certificate/polyhedral/polynomial.js";
import type { Box, Program } from "../../certificate/polyhedral/program.js";
import type { Sum } from "../../certificate/polyhedral/schema.js";
import type { Columns } from "./columns.js";
import type { LinearRow } from "./lp/row-table.js";
import { RANGES } from "./settings.js";
import { variablesIn, type SquaredBlock } from "./squared-blocks.js";

/** Why a row holds, in the certificate's terms. */
export type Reason =
  | { readonly facts: readonly [number, number]; readonly ends: readonly number[] }
  | { readonly square: readonly number[] }
  | { readonly gap: readonly [variable: number, below: number] };

/** A polynomial that is known to be ≥ 0 or = 0, written in the columns. */
export interface Row extends LinearRow {
  readonly reason: Reason;
  /** Its place among the rows that every node has, or −1. */
  readonly place: number;
}

/** A fact of degree 1, over the variables. `ends` has a limit's value. */
export interface LinearFact extends LinearRow {
  readonly fact: number;
  readonly ends: readonly number[];
}

export function linearized(
  columns: Columns,
  polynomial: Polynomial,
  squared: readonly SquaredBlock[] = [],
): Omit<LinearRow, "isEquality"> {
  const { first, second, exact } = polynomial;
  const [index, value] = [[] as number[], [] as number[]];
  for (const { forms, sign } of squared.filter((block) => block.polynomial === polynomial)) {
    index.push(...forms.map((form) => columns.firstSquare + columns.forms.indexOf(form)));
    value.push(...forms.map(() => sign));
  }
  const inSquares = variablesIn(squared, polynomial);
  let constant = 0;
  first.forEach((i, k) => {
    if (i === 0) constant = exact[k].toNumber();
    else if (!inSquares.has(second[k] - 1)) {
      index.push(second[k] === 0 ? i - 1 : columns.of(i - 1, second[k] - 1));
      value.push(exact[k].toNumber());
    }
  });
  return { index, value, constant };
}

export function rowOf(
  { index, value, constant }: Omit<LinearRow, "isEquality">,
  isEquality: boolean,
  reason: Reason,
  place: number = -1,
): Row {
  return { index, value, constant, isEquality, reason, place };
}

export function factRow(linear: Omit<LinearRow, "isEquality">, isEquality: boolean, fact: number, place?: number): Row {
  return rowOf(linear, isEquality, { facts: [fact, ONE], ends: [] }, place);
}

/** v − lower and upper − v, where they are small enough to compute with. */
export function limitsOf({ lower, upper }: Box, i: number): LinearFact[] {
  const limits: LinearFact[] = [];
  if (lower[i] > -RANGES.largest) limits.push(oneVariable(i, 1, -lower[i], lowerFact(i), [lower[i]]));
  if (upper[i] < RANGES.largest) limits.push(oneVariable(i, -1, upper[i], upperFact(i), [upper[i]]));
  return limits;
}

export function bareVariable(i: number): LinearFact {
  return oneVariable(i, 1, 0, variableFact(i), []);
}

function oneVariable(i: number, slope: number, constant: number, fact: number, ends: number[]): LinearFact {
  return { index: [i], value: [slope], constant, isEquality: false, fact, ends };
}

/** An RLT cut (Sherali and Adams 1990), which for two limits is McCormick's (1976). Each of its products needs a column. */
export function productRow(columns: Columns, a: LinearFact, b: LinearFact, place?: number): Row {
  const reason = { facts: [a.fact, b.fact], ends: [...a.ends, ...b.ends] } as const;
  return rowOf(multiplied(columns, a, b), a.isEquality || b.isEquality, reason, place);
}

/** (constant + Σ valueₖ · v[indexₖ])² ≥ 0, which is a tangent of a square. */
export function squareRow(columns: Columns, form: Omit<LinearRow, "isEquality">): Row {
  const square = [form.constant, ...form.index.flatMap((i, k) => [i, form.value[k]])];
  return rowOf(multiplied(columns, form, form), false, { square });
}

/** (form − at)² ≥ 0, for the form whose square is the kth of those with a column. */
export function tangentRow(columns: Columns, k: number, at: number, place?: number): Row {
  const { index, value } = columns.forms[k];
  const square = [0 - at, ...index.flatMap((i, l) => [i, value[l]])];
  const slopes = value.map((entry) => -2 * at * entry);
  const linear = { index: [columns.firstSquare + k, ...index], value: [1, ...slopes], constant: at * at };
  return rowOf(linear, false, { square }, place);
}

/** (v − k)(v − k − 1) ≥ 0, for an integer v. */
export function gapRow(columns: Columns, i: number, k: number): Row {
  return rowOf({ index: [i, columns.of(i, i)], value: [-2 * k - 1, 1], constant: k * (k + 1) }, false, { gap: [i, k] });
}

function multiplied(columns: Columns, a: Omit<LinearRow, "isEquality">, b: typeof a): typeof a {
  const [index, value] = [[] as number[], [] as number[]];
  const mayRepeat = a.index.length > 1 && b.index.length > 1;
  const places = mayRepeat ? new Map<number, number>() : null;
  const add = (column: number, coefficient: number): void => {
    if (coefficient === 0) return;
    const known = places ? (places.get(column) ?? -1) : column < columns.variables ? index.indexOf(column) : -1;
    if (known >= 0) value[known] += coefficient;
    else {
      places?.set(column, index.length);
      index.push(column);
      value.push(coefficient);
    }
  };
  a.index.forEach((i, k) => add(i, a.value[k] * b.constant));
  b.index.forEach((j, l) => add(j, b.value[l] * a.constant));
  a.index.forEach((i, k) => b.index.forEach((j, l) => add(columns.of(i, j), a.value[k] * b.value[l])));
  return { index, value, constant: a.constant * b.constant };
}

export function sumOf(weighted: readonly (readonly [{ readonly reason: Reason }, number])[]): Sum {
  const sum: Sum = { weights: [], facts: [] };
  for (const [{ reason }, weight] of weighted) {
    if ("square" in reason) (sum.squares ??= []).push([weight, ...reason.square]);
    else if ("gap" in reason) (sum.gaps ??= []).push(weight, ...reason.gap);
    else {
      sum.weights.push(weight);
      sum.facts.push(...reason.facts);
      if (reason.ends.length > 0) (sum.ends ??= []).push(...reason.ends);
    }
  }
  return sum;
}

/** How many of these facts are limits, and so have an end. */
export function limitCount({ size }: Program, facts: readonly number[]): number {
  return facts.filter((fact) => fact > CUTOFF && variableOf(fact) < size && fact !== variableFact(variableOf(fact)))
    .length;
}
