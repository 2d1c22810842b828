import { dot } from "../../linalg/vector.js";
import type { Run } from "../../run/run.js";
import { envelopes, Separator } from "./cuts.js";
import { Basis, type Snapshot } from "./lp/basis.js";
import { Simplex, type LpStatus } from "./lp/simplex.js";
import type { LinearModel } from "./model.js";
import { NOTHING_PROVEN, OBJECTIVE, type Proven, type Prover } from "./prover.js";
import { sumOf, type Row } from "./rows.js";
import { TOLERANCES, type Effort } from "./settings.js";

/** The linear relaxation on a node's box. One is kept for all nodes, for its memory. */
export class OuterApproximation {
  readonly simplex: Simplex<Row>;
  /** For trials, which must not disturb the first. */
  readonly scratch: Simplex<Row>;
  status: LpStatus = "stopped";
  private readonly separator: Separator;

  constructor(
    run: Run,
    readonly model: LinearModel,
  ) {
    const ranges = model.columns.rangesIn(model.program);
    [this.simplex, this.scratch] = [0, 1].map(() => new Simplex(new Basis<Row>(ranges, TOLERANCES.node)));
    this.separator = new Separator(run.kernels, model);
  }

  get value(): number {
    return this.status === "unbounded" ? -Infinity : this.model.offset + dot(this.model.cost, this.simplex.z);
  }

  /** Keeps only the start's own cuts. */
  load(box: Prover, start: Snapshot<Row> | null): void {
    const { model } = this;
    const { columns, rows } = model;
    const products = columns.pairs.map((_, k) => columns.variables + k);
    // A start from another thread has copies of the common rows.
    const same = start && { ...start, rows: start.rows.map((row) => rows[row.place] ?? row) };
    this.simplex.basis.load(columns.rangesIn(box), [...rows, ...envelopes(model, box, products)], same);
  }

  /** Solves, and adds cuts while they pay. Returns the bound that the multipliers prove. */
  solve(run: Run, prover: Prover, { rounds, leastGain }: Effort, mayStopEarly: boolean): Proven {
    const { simplex, model } = this;
    const { cutoff } = prover.refuter;
    const shouldStop = (): boolean => run.clock.isOver();
    const effort = {
      shouldStop,
      cutoff: mayStopEarly && cutoff !== null ? cutoff + 0.01 * run.toleranceAt(cutoff) - model.offset : Infinity,
    };
    for (let round = 0, last = -Infinity, idle = 0; ; round++) {
      this.status = simplex.minimize(model.cost, effort);
      if (this.status !== "optimal" && this.status !== "unbounded") break;
      const { value } = this;
      const gap = cutoff === null ? Math.abs(value) : cutoff - last;
      idle = value - last < leastGain * gap ? idle + 1 : 0;
      const isStalled = idle > (mayStopEarly ? 0 : 2);
      if (round === rounds || (isStalled && mayStopEarly)) break;
      last = value;
      // Among like parts of a problem, products of constraints gain nothing until every part has its own.
      const cuts = this.separator[isStalled ? "productCutsAt" : "cutsAt"](this.probe(), prover, simplex.basis.ranges);
      if (cuts.length === 0) break;
      for (const cut of cuts) simplex.basis.add(cut);
    }
    if (this.status === "infeasible") prover.refute(sumOf(simplex.weights()));
    if (this.status === "infeasible" || this.status === "unbounded") return NOTHING_PROVEN;
    return prover.bound(sumOf([[OBJECTIVE, 1], ...simplex.weights()]), this.value);
  }

  /** The solution, or a point along the ray that is ten times as far out. */
  private probe(): Float64Array {
    const { z, ray } = this.simplex;
    if (this.status !== "unbounded") return z;
    let step = Infinity;
    for (let i = 0; i < this.model.columns.variables; i++)
      step = Math.min(step, (10 * (1 + Math.abs(z[i]))) / Math.abs(ray[i]));
    return z.map((value, j) => value + (step < Infinity ? step : 1 + Math.abs(value)) * ray[j]);
  }
}
