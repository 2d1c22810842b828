import { copy, row, addOuter, type Matrix } from "../../../linalg/matrix.js";
import { congruence } from "../../../linalg/products.js";
import { addScaled, dot } from "../../../linalg/vector.js";
import type { Choice } from "../branch.js";
import { RANGES } from "../settings.js";
import { tableOf, TERMS } from "./cuts.js";
import { limitsOf, meanSquares, type Region } from "./region.js";
import { BRANCHING } from "./settings.js";
import type { Iterate } from "./splitting.js";
import type { ShorState } from "./state.js";

/**
 * A split takes variance from a variable. It is chosen by what the relaxation gains from that variance: through the
 * curvature of the objective and the constraints, and through the facts on its range. Null if none can be split.
 */
export function chooseSplit(region: Region, iterate: Iterate, { guess, widthsAtRoot }: ShorState): Choice | null {
  const { model, variables, box } = region;
  const covariance = copy(iterate.moments);
  addOuter(covariance, -1 / covariance.data[0], row(iterate.moments, 0), row(iterate.moments, 0));
  const [ofCurvature, ofProducts, ofCuts] = [gainsByCurvature, gainsByProducts, gainsByCuts].map((gainsBy) =>
    gainsBy(region, iterate, covariance),
  );
  const shareLeft = (i: number): number => (box.upper[i] - box.lower[i]) / widthsAtRoot[i];
  const candidates = variables.filter((i) => canSplit(region, i));
  const widest = Math.max(...candidates.map(shareLeft));
  let [best, most]: [Choice | null, number] = [null, -Infinity];
  for (const variable of candidates) {
    const [lower, upper, isInteger] = [box.lower[variable], box.upper[variable], model.program.isInteger[variable]];
    if (!isInteger && shareLeft(variable) < BRANCHING.narrowest * widest) continue;
    const place = region.places[variable];
    const ofRange = limitsOf(place - 1).reduce((sum, a) => sum + ofProducts[a], ofCuts[place]);
    // Where nothing gains, the widest goes first.
    const score = Math.max(0, ofCurvature[variable]) + BRANCHING.shareOfFacts * ofRange || shareLeft(variable) - 1;
    if (!(score > most)) continue;
    const from = Math.min(upper, Math.max(lower, guess[variable]));
    const at = from + BRANCHING.towardsMiddle * ((lower + upper) / 2 - from);
    [best, most] = [{ variable, at: (isInteger ? Math.floor(at) : at) + 0 }, score];
  }
  return best;
}

function canSplit({ model, box: { lower, upper } }: Region, i: number): boolean {
  const isWide = upper[i] - lower[i] > RANGES.fixed * Math.max(1, lower[i], -upper[i]);
  return model.isWorthSplitting[i] && (isWide || model.program.isInteger[i] === 1);
}

/** By variable. */
function gainsByCurvature({ kernels, model, elimination }: Region, iterate: Iterate, covariance: Matrix): number[] {
  const ofVariables = congruence(kernels, covariance, elimination.basis, { transpose: true });
  const lagrangian = copy(model.objective);
  model.quadratics.forEach(({ form }, k) => addScaled(lagrangian.data, -iterate.quadratics[k], form.data));
  return Array.from(model.program.lower, (_, i) => -dot(row(lagrangian, i + 1), row(ofVariables, i + 1)));
}

/** By fact: half of each of its products' weights, times the two standard deviations. */
function gainsByProducts(region: Region, { products }: Iterate, covariance: Matrix): Float64Array {
  const { facts, forms } = region;
  const deviations = deviationsOf(region, forms, covariance);
  const gains = new Float64Array(facts.length);
  for (let a = 1, at = 0; a < facts.length; a++) {
    for (let b = 0; b < a; b++, at++) {
      const gain = (Math.abs(products[at]) * deviations[a] * deviations[b]) / 2;
      gains[a] += gain;
      gains[b] += gain;
    }
  }
  return gains;
}

/** The same for the cuts' terms, by centred coordinate. */
function gainsByCuts(region: Region, { cuts, cutWeights }: Iterate, covariance: Matrix): Float64Array {
  const deviations = deviationsOf(region, region.centred, covariance);
  const { first, second, value } = tableOf(region, cuts);
  const gains = new Float64Array(deviations.length);
  value.forEach((coefficient, t) => {
    const gain =
      (cutWeights[Math.floor(t / TERMS)] * Math.abs(coefficient) * deviations[first[t]] * deviations[second[t]]) / 2;
    gains[first[t]] += gain;
    gains[second[t]] += gain;
  });
  return gains;
}

function deviationsOf({ kernels }: Region, forms: Matrix, covariance: Matrix): number[] {
  return meanSquares(kernels, forms, covariance).map(Math.sqrt);
}
