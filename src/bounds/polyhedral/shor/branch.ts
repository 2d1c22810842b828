import { copy, row, addOuter, type Matrix } from "../../../linalg/matrix.js";
import { congruence, product } from "../../../linalg/products.js";
import { addScaled, dot } from "../../../linalg/vector.js";
import type { Choice } from "../branch.js";
import { RANGES } from "../settings.js";
import { limitsOf, type Region } from "./region.js";
import { BRANCHING } from "./settings.js";
import type { Iterate } from "./splitting.js";

/**
 * A split takes variance from a variable. It is chosen by what the relaxation gains from that variance: through the
 * curvature of the objective and the constraints, and through the products of its limits. Null if none can be split.
 */
export function chooseSplit(region: Region, iterate: Iterate, mean: Float64Array): Choice | null {
  const { model, variables, box } = region;
  const covariance = copy(iterate.moments);
  addOuter(covariance, -1 / covariance.data[0], row(iterate.moments, 0), row(iterate.moments, 0));
  const [ofCurvature, ofProducts] = [
    gainsByCurvature(region, iterate, covariance),
    gainsByProducts(region, iterate, covariance),
  ];
  let [best, most]: [Choice | null, number] = [null, -Infinity];
  variables.forEach((variable, k) => {
    const [lower, upper, isInteger] = [box.lower[variable], box.upper[variable], model.program.isInteger[variable]];
    if (!model.isWorthSplitting[variable]) return;
    if (!isInteger && upper - lower <= RANGES.fixed * Math.max(1, lower, -upper)) return;
    const ofLimits = limitsOf(k).reduce((sum, a) => sum + ofProducts[a], 0);
    // Where nothing gains, the widest goes first.
    const score = Math.max(0, ofCurvature[variable]) + BRANCHING.shareOfProducts * ofLimits || -1 / (upper - lower);
    if (!(score > most)) return;
    const from = Math.min(upper, Math.max(lower, mean[variable]));
    const at = from + BRANCHING.towardsMiddle * ((lower + upper) / 2 - from);
    [best, most] = [{ variable, at: (isInteger ? Math.floor(at) : at) + 0 }, score];
  });
  return best;
}

/** By variable. */
function gainsByCurvature({ kernels, model, elimination }: Region, iterate: Iterate, covariance: Matrix): number[] {
  const ofVariables = congruence(kernels, covariance, elimination.basis, { transpose: true });
  const lagrangian = copy(model.objective);
  model.quadratics.forEach(({ form }, k) => addScaled(lagrangian.data, -iterate.quadratics[k], form.data));
  return Array.from(model.program.lower, (_, i) => -dot(row(lagrangian, i + 1), row(ofVariables, i + 1)));
}

/** By fact: half of each of its products' weights, times the two standard deviations. */
function gainsByProducts({ kernels, facts, forms }: Region, { products }: Iterate, covariance: Matrix): Float64Array {
  const images = product(kernels, forms, covariance);
  const deviations = facts.map((_, a) => Math.sqrt(Math.max(0, dot(row(images, a), row(forms, a)))));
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
