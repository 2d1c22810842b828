import { dot } from "../../../linalg/vector.js";
import { SIMPLEX } from "../settings.js";
import { AT_LOWER, AT_UPPER, FREE, type Basis } from "./basis.js";
import type { LinearRow } from "./row-table.js";
import { leavingByDualRatio, mostViolated, watchNearRows } from "./dual.js";
import { blockingByPrimalRatio, steepestEdge } from "./primal.js";

/** `cut-off` and `stopped` leave multipliers that still give a bound, unless the start had none. */
export type LpStatus = "optimal" | "infeasible" | "unbounded" | "cut-off" | "stopped";

export interface Effort {
  /** The dual method stops once the value is above this. */
  readonly cutoff?: number;
  readonly pivots?: number;
  readonly shouldStop?: () => boolean;
}

/** Minimises a linear cost by the dual and the primal simplex method, from whatever basis it has. */
export class Simplex<Row extends LinearRow> {
  readonly z: Float64Array;
  /** By position: the cost's multipliers, or after `infeasible`, those of a contradiction. */
  readonly multipliers: Float64Array;
  /** After `unbounded`, a direction that the cost falls along. */
  readonly ray: Float64Array;
  pivots = 0;
  /** After `infeasible`: the row that the members contradict, with its weight, or none if that is a column's limit. */
  private contradicted: [Row, number][] | null = null;
  private costLength = 1;
  private pivotsLeft = 0;
  private readonly residual: Float64Array;

  constructor(readonly basis: Basis<Row>) {
    [this.z, this.multipliers] = [basis.z, basis.multipliers];
    [this.ray, this.residual] = [0, 1].map(() => new Float64Array(basis.size));
  }

  minimize(cost: Float64Array, effort: Effort = {}): LpStatus {
    const { basis } = this;
    this.contradicted = null;
    this.pivotsLeft = effort.pivots ?? SIMPLEX.pivotsPerColumn * (basis.size + SIMPLEX.pivotsPerColumn);
    this.costLength = cost.reduce((most, value, j) => Math.max(most, Math.abs(value) * basis.lengths[j]), 0) || 1;
    let status: LpStatus | null = null;
    for (let round = 0; status === null; round++) {
      if (basis.pivotsSinceLoad >= SIMPLEX.pivotsPerLoad) basis.load(basis.ranges, basis.table.rows, basis.snapshot());
      this.price(cost);
      this.locate();
      if (
        this.pivotsLeft-- <= 0 ||
        (round % SIMPLEX.roundsPerLook === SIMPLEX.roundsPerLook - 1 && effort.shouldStop?.())
      )
        return "stopped";
      watchNearRows(basis, round > 0);
      if (mostViolated(basis)) status = this.dual(cost, effort.cutoff ?? Infinity);
      else if (steepestEdge(basis, this.multipliers, this.costLength) >= 0) status = this.primal();
      else status = "optimal";
    }
    if (status === "cut-off") this.price(cost);
    return status;
  }

  /** The rows' weights in a proof of the last status. */
  weights(): [Row, number][] {
    const { basis, multipliers, contradicted } = this;
    const scale = contradicted ? 1 : this.costLength;
    const weights: [Row, number][] = [...(contradicted ?? [])];
    basis.members.forEach((member, p) => {
      const size = basis.isTight(p) ? Math.abs(multipliers[p]) : multipliers[p];
      if (member >= basis.size && size * basis.lengths[member] > SIMPLEX.noise * scale)
        weights.push([basis.table.rows[member - basis.size], multipliers[p]]);
    });
    return weights;
  }

  /** Null when it has to look again. A start that is not dual feasible is made so by shifting the cost. */
  private dual(cost: Float64Array, cutoff: number): LpStatus | null {
    const { basis, z, multipliers } = this;
    const { size, alpha, inverse, lengths } = basis;
    const isShifted = this.shiftCost();
    for (let first = true; this.pivotsLeft > 0 && basis.pivotsSinceLoad < SIMPLEX.pivotsPerLoad; first = false) {
      if (!isShifted && dot(cost, z) > cutoff) return "cut-off";
      const violated = mostViolated(basis);
      if (!violated) return null;
      const { constraint, side, shortfall } = violated;
      basis.express(constraint);
      const q = leavingByDualRatio(basis, multipliers, violated, this.costLength);
      if (q < 0) {
        // Errors that the pivots have gathered can look like a contradiction.
        if (!first) return null;
        for (let p = 0; p < size; p++) multipliers[p] = (-side * alpha[p]) / lengths[constraint];
        this.contradicted =
          constraint < size ? [] : [[basis.table.rows[constraint - size], side / lengths[constraint]]];
        return "infeasible";
      }
      // A step of 0 could cycle.
      const least =
        (SIMPLEX.nudge * basis.tolerances.optimality * this.costLength * (1 + ((this.pivotsLeft * 0.618) % 1))) /
        lengths[basis.members[q]];
      if (basis.sides[q] !== FREE && basis.sides[q] * multipliers[q] < least) multipliers[q] = basis.sides[q] * least;
      this.pivot(q, constraint, side);
      for (let j = 0; j < size; j++) z[j] += side * shortfall * inverse[j * size + q];
    }
    return null;
  }

  private primal(): LpStatus | null {
    const { basis, z, ray, multipliers } = this;
    const { size, inverse } = basis;
    // A step goes far, and one past a row would leave a start that suits neither method.
    basis.watched = [...basis.table.rows.keys()];
    while (this.pivotsLeft > 0 && basis.pivotsSinceLoad < SIMPLEX.pivotsPerLoad) {
      const q = steepestEdge(basis, multipliers, this.costLength);
      if (q < 0) return null;
      for (let j = 0; j < size; j++) ray[j] = -Math.sign(multipliers[q]) * inverse[j * size + q];
      const blocking = blockingByPrimalRatio(basis, ray, q);
      if (!blocking) return mostViolated(basis) ? null : "unbounded";
      for (let j = 0; j < size; j++) z[j] += blocking.step * ray[j];
      basis.express(blocking.constraint);
      this.pivot(q, blocking.constraint, blocking.side);
    }
    return null;
  }

  private pivot(q: number, entering: number, side: number): void {
    const { basis, multipliers } = this;
    const step = multipliers[q] / basis.alpha[q];
    for (let p = 0; p < basis.size; p++) multipliers[p] -= step * basis.alpha[p];
    multipliers[q] = step;
    basis.exchange(q, entering, entering < basis.size ? side : AT_LOWER);
    this.pivots++;
    this.pivotsLeft--;
  }

  /** Gives each multiplier its sign, by holding a column at its other limit or else by force. True if force was needed. */
  private shiftCost(): boolean {
    const { basis, multipliers } = this;
    const { members, sides, size, ranges, lengths } = basis;
    let [isShifted, hasMoved] = [false, false];
    for (let p = 0; p < size; p++) {
      const unit = this.costLength / lengths[members[p]];
      const excess = sides[p] === FREE ? Math.abs(multipliers[p]) : -sides[p] * multipliers[p];
      if (basis.isTight(p) || !(excess > basis.tolerances.optimality * unit)) continue;
      const wanted = multipliers[p] > 0 ? AT_LOWER : AT_UPPER;
      if (members[p] < size && Number.isFinite((wanted === AT_LOWER ? ranges.lower : ranges.upper)[members[p]])) {
        [sides[p], hasMoved] = [wanted, true];
        continue;
      }
      // Unlike sizes keep the ratios from tying.
      multipliers[p] = sides[p] === FREE ? 0 : sides[p] * SIMPLEX.shift * unit * (1 + ((p * 0.618) % 1));
      isShifted = true;
    }
    if (hasMoved) this.locate();
    return isShifted;
  }

  /** Corrects the multipliers by their residuals. The second pass refines the first. */
  private price(cost: Float64Array): void {
    const { multipliers, residual } = this;
    const { size, inverse, members, positions, isActive, lengths, table } = this.basis;
    const { starts, index, value } = table;
    for (let pass = 0, hasMoved = true; pass < 2 && hasMoved; pass++) {
      residual.set(cost);
      for (let p = 0; p < size; p++) {
        const r = members[p] - size;
        if (r < 0) residual[members[p]] -= multipliers[p];
        else if (multipliers[p] !== 0)
          for (let k = starts[r]; k < starts[r + 1]; k++) residual[index[k]] -= multipliers[p] * value[k];
      }
      hasMoved = false;
      for (let j = 0; j < size; j++) {
        const factor = residual[j];
        if (isActive[j]) multipliers[positions[j]] += factor;
        else if (Math.abs(factor) * lengths[j] > SIMPLEX.settled * this.costLength) {
          hasMoved = true;
          for (let p = 0, at = j * size; p < size; p++, at++) multipliers[p] += factor * inverse[at];
        }
      }
    }
  }

  /** The same for the vertex. */
  private locate(): void {
    const { z, residual } = this;
    const { size, inverse, members, sides, table, ranges, lengths } = this.basis;
    for (let p = 0; p < size; p++) {
      if (members[p] >= size) continue;
      const lower = ranges.lower[members[p]];
      const upper = ranges.upper[members[p]];
      if (sides[p] !== AT_UPPER || upper === Infinity)
        sides[p] = lower > -Infinity ? AT_LOWER : upper < Infinity ? AT_UPPER : FREE;
      z[members[p]] = sides[p] === FREE ? 0 : sides[p] === AT_LOWER ? lower : upper;
    }
    for (let pass = 0, hasMoved = true; pass < 2 && hasMoved; pass++) {
      for (let p = 0; p < size; p++) {
        const r = members[p] - size;
        residual[p] = r < 0 ? 0 : -table.constants[r] - table.slopeAlong(r, z);
      }
      hasMoved = false;
      for (let p = 0; p < size; p++) {
        const factor = residual[p];
        if (!(Math.abs(factor) > SIMPLEX.settled * lengths[members[p]])) continue;
        hasMoved = true;
        for (let j = 0, at = p; j < size; j++, at += size) z[j] += factor * inverse[at];
      }
    }
  }
}
