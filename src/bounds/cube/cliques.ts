import { packedIndex } from "../../linalg/packed.js";
import type { Members } from "../triangles.js";

/** Cliques as plain data, in the layout of a proof's leaf. */
export interface SavedCliques {
  readonly sizes: Uint8Array;
  readonly members: Int16Array;
  readonly weights: Float32Array;
}

export function inOrder(members: number[]): Members {
  members.sort((a, b) => Math.abs(a) - Math.abs(b));
  return members[0] > 0 ? members : members.map((member) => -member);
}

/** Two cliques seldom share it, and then one is only left out. */
export function hashOf(members: Members): number {
  let hash = 0;
  for (const member of members) hash = Math.imul(hash ^ (hash >>> 15) ^ member, 0x9e3779b1) + 1;
  return hash >> 2;
}

/** The cliques that a node holds, with their multipliers, as rows on the packed moments. */
export class Cliques {
  list: Members[] = [];
  weights = new Float64Array();
  private hashes = new Set<number>();
  /** Each clique's places with the sign +, and then those with −. Both end where `ends` says. */
  private places = new Int32Array();
  private ends = new Int32Array();

  has(members: Members): boolean {
    return this.hashes.has(hashOf(members));
  }

  /** Drops those without a weight, and adds these. */
  renew(added: readonly Members[], weights: readonly number[] = []): void {
    const list = this.list.filter((_, k) => this.weights[k] > 0);
    const kept = this.weights.filter((weight) => weight > 0);
    this.list = list.concat(added);
    this.weights = new Float64Array(this.list.length);
    this.weights.set(kept);
    this.weights.set(weights, kept.length);
    this.hashes = new Set(this.list.map(hashOf));
    this.locate();
  }

  /** Hildreth's method: moves z onto each clique's half-space in turn, or back as far as its multiplier allows. */
  sweep(z: Float64Array): void {
    const { places, ends, weights, list } = this;
    for (let k = 0, start = 0; k < weights.length; k++) {
      const [middle, end] = [ends[2 * k], ends[2 * k + 1]];
      let slack = Math.SQRT1_2 * (list[k].length - 1);
      for (let at = start; at < middle; at++) slack += z[places[at]];
      for (let at = middle; at < end; at++) slack -= z[places[at]];
      const move = Math.max(-weights[k], -slack / (end - start));
      if (move !== 0) {
        weights[k] += move;
        for (let at = start; at < middle; at++) z[places[at]] += move;
        for (let at = middle; at < end; at++) z[places[at]] -= move;
      }
      start = end;
    }
  }

  /** Adds each row times its entry of `weights`. */
  addRows(target: Float64Array, weights: ArrayLike<number>, factor: number): void {
    const { places, ends } = this;
    for (let k = 0, at = 0; k < weights.length; k++) {
      const weight = factor * weights[k];
      for (; at < ends[2 * k]; at++) target[places[at]] += weight;
      for (; at < ends[2 * k + 1]; at++) target[places[at]] -= weight;
    }
  }

  /** Those that have a weight. */
  save(): SavedCliques {
    const used = this.list.filter((_, k) => this.weights[k] > 0);
    return {
      sizes: Uint8Array.from(used, ({ length }) => length),
      members: Int16Array.from(joined(used)),
      weights: Float32Array.from(this.weights.filter((weight) => weight > 0)),
    };
  }

  private locate(): void {
    const places = new Int32Array(this.list.reduce((sum, { length }) => sum + (length * (length - 1)) / 2, 0));
    this.ends = new Int32Array(2 * this.list.length);
    let start = 0;
    this.list.forEach((members, k) => {
      let end = start + (members.length * (members.length - 1)) / 2;
      let next = start;
      start = this.ends[2 * k + 1] = end;
      for (let a = 1; a < members.length; a++) {
        for (let b = 0; b < a; b++) {
          const place = packedIndex(Math.abs(members[a]) - 1, Math.abs(members[b]) - 1);
          places[members[a] * members[b] > 0 ? next++ : --end] = place;
        }
      }
      this.ends[2 * k] = next;
    });
    this.places = places;
  }
}

/** As `flat`, which is many times slower. */
export function joined(cliques: readonly Members[]): number[] {
  const all: number[] = [];
  for (const members of cliques) for (const member of members) all.push(member);
  return all;
}
