import { Random } from "../../linalg/random.js";
import { clamp } from "./box.js";
import type { Augmented } from "./multipliers.js";

/** A search is stuck if the penalty has grown by this factor, and the constraints' error has kept this share. */
const STUCK = { growth: 100, share: 0.9 };
/** A smaller error is only slow to vanish. */
const LEAST_ERROR = 1e-5;
const MOST_SHAKES = 3;
/** In the scaled variables. */
const LONGEST_STEP = 0.1;

/**
 * Frees a search from a point at which a violated constraint has no slope, as that between two circles has where their
 * centres meet. No penalty does that.
 */
export class Shaker {
  private shakes = 0;
  private lastGain = { error: Infinity, penalty: Infinity };

  constructor(private readonly lagrangian: Augmented) {}

  /** Is told the constraints' error after each round, and may move t. */
  afterRound(t: Float64Array, error: number): void {
    const { lower, upper, penalty } = this.lagrangian;
    if (error < STUCK.share * this.lastGain.error) this.lastGain = { error, penalty };
    const isStuck = error > LEAST_ERROR && error < Infinity && penalty >= STUCK.growth * this.lastGain.penalty;
    if (!isStuck || this.shakes === MOST_SHAKES) return;
    const random = new Random(++this.shakes);
    for (let i = 0; i < t.length; i++) {
      const step = LONGEST_STEP * (2 * random.uniform() - 1);
      t[i] += t[i] + step < lower[i] || t[i] + step > upper[i] ? -step : step;
    }
    clamp(this.lagrangian, t);
  }
}
