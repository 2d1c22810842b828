import type { Matrix } from "../../linalg/matrix.js";
import type { Random } from "../../linalg/random.js";
import { worstOf, worstTriangles, type Members, type Violated } from "../triangles.js";
import { hashOf, inOrder, type Cliques } from "./cliques.js";
import { CLIQUES } from "./settings.js";

/** The cliques that the moments violate most, of those that the node does not hold. */
export function violatedCliques(moments: Matrix, held: Cliques, random: Random): Members[] {
  const triangles = worstTriangles(
    moments,
    (members) => held.has(members),
    Math.ceil(CLIQUES.triangles * moments.rows),
    CLIQUES.leastViolation,
  );
  const isEarly = (triangles.at(0)?.violation ?? 0) > CLIQUES.trianglesFirst;
  const larger = isEarly ? [] : largerCliques(moments, held, random);
  return [...triangles, ...larger].map(({ members }) => members);
}

/** Finding the worst is as hard as the problem itself, so this searches from the cliques that bind. */
function largerCliques(moments: Matrix, held: Cliques, random: Random): Violated[] {
  const seeds = held.list.filter((_, k) => held.weights[k] > 0);
  if (seeds.length === 0) return [];
  const search = new CliqueSearch(moments);
  const found = new Map<number, Violated>();
  const pick = (count: number): number => Math.floor(count * random.uniform());
  for (let tries = CLIQUES.searches * moments.rows; tries > 0; tries--) {
    const seed = seeds[pick(seeds.length)];
    const mayGrow = seed.length + 2 <= Math.min(CLIQUES.largest, moments.rows);
    const grows = mayGrow && (seed.length === 3 || pick(seed.length - 2) === 0);
    const violation = search.descend(seed, grows ? pick(moments.rows) : null);
    if (!(violation > CLIQUES.leastViolation)) continue;
    const members = inOrder([...search.members]);
    // A row's length grows with the clique's size.
    if (!held.has(members)) found.set(hashOf(members), { members, violation: violation / members.length });
  }
  return worstOf([...found.values()], Math.ceil(CLIQUES.larger * moments.rows));
}

/** Exchanges one member at a time, for as long as that deepens the violation. */
class CliqueSearch {
  members: number[] = [];
  /** Each coordinate's moment with the members' signed sum. */
  private readonly field: Float64Array;
  private readonly isMember: Uint8Array;

  constructor(private readonly moments: Matrix) {
    this.field = new Float64Array(moments.rows);
    this.isMember = new Uint8Array(moments.rows);
  }

  /** Returns the violation that it ends with. A `newcomer` joins the seed, along with its best partner. */
  descend(seed: Members, newcomer: number | null): number {
    const { field, isMember } = this;
    const { rows: order, data } = this.moments;
    const members = (this.members = [...seed]);
    field.fill(0);
    isMember.fill(0);
    for (const member of members) this.count(member, 1);
    if (newcomer !== null && !isMember[newcomer]) {
      members.push(this.count((field[newcomer] > 0 ? -1 : 1) * (newcomer + 1), 1));
      members.push(this.count(this.bestFor(0), 1));
    }
    for (let a = 0, unchanged = 0; unchanged < members.length; a = (a + 1) % members.length, unchanged++) {
      const better = this.bestFor(members[a]);
      if (better === members[a]) continue;
      this.count(members[a], -1);
      members[a] = this.count(better, 1);
      unchanged = 0;
    }
    let twiceSum = 0;
    for (const member of members) {
      const i = Math.abs(member) - 1;
      twiceSum += Math.sign(member) * field[i] - data[i * order + i];
    }
    return (1 - members.length - twiceSum) / 2;
  }

  /** The best member for the place of this one, or for a new place if it is 0. */
  private bestFor(leaving: number): number {
    const { field, isMember } = this;
    const { rows: order, data } = this.moments;
    const [sign, own] = [Math.sign(leaving), Math.max(0, Math.abs(leaving) - 1)];
    const first = own * order;
    // The small amount keeps rounding errors from making it cycle.
    let [best, gain] = [leaving, leaving === 0 ? -1 : data[first + own] - sign * field[own] + 1e-9];
    for (let j = 0; j < order; j++) {
      const rest = field[j] - sign * data[first + j];
      if (Math.abs(rest) > gain && !isMember[j]) {
        gain = Math.abs(rest);
        best = rest > 0 ? -j - 1 : j + 1;
      }
    }
    return best;
  }

  private count(member: number, times: 1 | -1): number {
    const { field } = this;
    const { rows: order, data } = this.moments;
    const [i, weight] = [Math.abs(member) - 1, times * Math.sign(member)];
    for (let j = 0, at = i * order; j < order; j++) field[j] += weight * data[at + j];
    this.isMember[i] = times > 0 ? 1 : 0;
    return member;
  }
}
