export const SIZES = {
  /** Where no polynomial has so many products of two variables, linear programs are the quicker way. */
  leastProducts: 20,
  /** A step passes over a matrix of the variables' order once for each fact. */
  mostVariables: 150,
  mostInequalities: 200,
  /** Of the quadratic constraints, as dense matrices. */
  mostEntries: 2e6,
  /** The splitting does not reach a tolerance that is a smaller share of the objective's range. */
  finestTolerance: 1e-10,
  /** Nor does a proof in doubles, if it is a smaller share of the objective's terms. */
  finestBesideTerms: 1e-11,
};

export const FRAME = {
  /** A fact's squared slack is padded by its squared width times the coordinates' mean variance, kept between these. */
  leastFloor: 1e-5,
  mostFloor: 0.01,
  /** The frame's unit, in radii of Dikin's ellipsoid. */
  unit: 2.5,
};

export const SPLITTING = {
  /** More would make the inexact projections oscillate. */
  overRelaxation: 1.4,
  /** Passes of Hildreth's method in each step, and the most in one visit to the quadratic constraints or the cuts. */
  passes: 3,
  passesByOverlaps: 8,
  /** One step in so many also tries the products that have no weight. */
  fullPeriod: 4,
};

export const CUTS = {
  /** For each variable: the new triangles in a round, and all cuts. A pass costs the square of their number. */
  perRound: 2,
  most: 6,
  leastViolation: 0.05,
  leastGapViolation: 1e-3,
};

export const PENALTY = {
  /** As a multiple of the ratio of the remainder's norm to the moments'. */
  share: 0.3,
  /** On a thin polytope the weights creep. So a boost grows until they move about this many times as far as the moments. */
  pace: 10,
  leastBoost: 0.3,
  mostBoost: 100,
  /** The most that either changes in a round. */
  change: 2,
};

export const ROUNDS = {
  /** Each round has a new frame, which costs about five steps. */
  steps: 16,
  most: 120,
  /** The rounds over which the bound's progress is judged. */
  window: 6,
  /** A node goes on while its bound is below its ancestors' by this share of the gap that they left. */
  setback: 0.5,
};

/** When a node gives up on closing the gap. */
export interface Effort {
  /** Not before so many rounds, as cuts come only from the moments of an earlier one. */
  readonly leastRounds: number;
  /** Its estimate falls short by this many times its uncertainty. */
  readonly lead: number;
  /** Or its bound has closed less than this share of the gap within the window. */
  readonly leastGain: number;
}

export const EFFORTS = {
  child: { leastRounds: 1, lead: 1, leastGain: 0.2 },
  root: { leastRounds: 4, lead: 10, leastGain: 0.2 },
  /** With a node limit of 1. */
  lastRoot: { leastRounds: 4, lead: 1e3, leastGain: 1e-3 },
} satisfies Record<string, Effort>;

export const SHIFTS = {
  ratio: 1.5,
  mostTries: 120,
  /** As a share of the Lagrangian's norm. Less would be lost in rounding. */
  least: 1e-13,
};

export const BRANCHING = {
  /** What the weights of products and cuts count for, beside the curvature. */
  shareOfFacts: 0.25,
  /** A continuous variable waits while the share that is left of its range is this small beside another's. */
  narrowest: 0.03,
  /** A split lies this far from the mean towards the middle. */
  towardsMiddle: 0.25,
};

export const SEARCH = {
  /** Every node above this depth starts a local search from its mean. */
  depth: 2,
  /** So does one whose mean promises a better point, and fails no linear constraint by this share of its norm. */
  nearlyFeasible: 1e-3,
  /** Random starts may take this share of the tree's work. */
  share: 0.3,
};

export const TREE = {
  /** Over the cube of the order, the nodes that the tree gets before later roots are tried. That is about half a minute. */
  trialWork: 1.2e8,
  mostTrialNodes: 1000,
  /** Times the square of the order. On a small problem, the later roots are cheap. */
  trialNodesPerEntry: 2,
  /** A root on which the splitting has stalled may not suit it, so its tree gets only this share. */
  shareAfterStall: 0.1,
};

export const PROOF = {
  /** The share of the gap's tolerance that a leaf gives up, for shorter numbers and the verifier's rounding errors. */
  toleranceShare: 0.01,
  /** To write a leaf, try it and verify it. */
  secondsPerTerm: 3e-8,
  /** Someone who follows the progress gets a bound each time that the root's steps have grown by this factor. */
  interimGrowth: 3,
};
