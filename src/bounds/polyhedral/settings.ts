/** Relative to a row's length, and to the cost's. */
export interface Tolerances {
  readonly feasibility: number;
  readonly optimality: number;
}

/** A tree's nodes need less, as their boxes pay for what is left over, and shrink. */
export const TOLERANCES = {
  linearProgram: { feasibility: 1e-10, optimality: 1e-11 },
  node: { feasibility: 1e-7, optimality: 1e-7 },
} satisfies Record<string, Tolerances>;

export const SIMPLEX = {
  /** A leaving multiplier is raised to at least this share of the tolerance. */
  nudge: 0.05,
  /** The share of each tolerance that the ratio test may use up, to get a larger pivot. */
  harris: 0.5,
  leastPivot: 1e-9,
  /** A row is watched if its slack is below this. */
  near: 1e-3,
  /** A row may also fail by this share of its terms, which is what computing the vertex loses. */
  rounding: 1e-13,
  /** An entry this much smaller than its like is a rounding error. */
  noise: 1e-14,
  /** A residual of this size is not corrected. */
  settled: 4e-15,
  /** The size of a multiplier that is given the right sign by force. */
  shift: 1e-5,
  /** The inverse is computed again after so many updates. */
  pivotsPerLoad: 150,
  /** The clock is read after so many runs of pivots. */
  roundsPerLook: 4,
  /** A guard against cycling. */
  pivotsPerColumn: 20,
};

export const RANGES = {
  /** A limit beyond this counts as none, since its products would swamp every other number. */
  largest: 1e12,
  /** A column's unit is its width, but within these factors of its size. */
  widest: 1e4,
  narrowest: 1e-4,
  /** A continuous variable whose range is this share of its size is not narrowed further. */
  fixed: 1e-9,
};

export const LIFTING = {
  /** A set of variables gets all its products, for cuts of semidefiniteness, if at most this share is missing. */
  cliqueShare: 0.4,
  /** A linear constraint is multiplied by a variable if at most this share of the products is missing. */
  newShare: 0.5,
  /** The most columns for that. A pivot's cost grows with the square of all columns. */
  newColumns: 30,
  /** With more inequalities, trying their pairs would cost more than the linear program. */
  rowsToPair: 30,
  /** An eigenvalue this much smaller than the largest counts as 0. */
  flat: 1e-10,
};

export const SQUARING = {
  leastOrder: 4,
  /** A block with a larger share of variables with two values keeps its products. */
  binaryShare: 0.5,
  /** Each tangent is a dense row, and a node needs some for every square. */
  mostSquares: 160,
  /** Each square must take the place of so many products. */
  leastSaving: 2,
  /** The share of its diagonal that a block keeps out of its squares, or that a singular one is given. */
  spare: 1e-12,
};

export const CUTS = {
  /** In squared units of the variables. */
  leastDepth: 1e-6,
  /** Smaller entries of an eigenvector are dropped, which keeps its cut sparse. */
  leastEntry: 1e-3,
  /** As cuts, such chords would come one variable at a time. */
  fewSteps: 4,
  formsPerClique: 3,
  formsPerRound: 20,
  productsPerRound: 30,
};

export const PROPAGATION = {
  /** A new limit must take this share off a continuous variable's range. Each costs a step in the proof. */
  leastGain: 0.05,
  visitsPerConstraint: 10,
  /** A limit that takes the simplex method longer is left as it is. */
  pivotsPerColumn: 3,
  /** A new limit tightens its variable's envelopes, so it may move again, this many times. */
  repeats: 4,
};

/** By how much a claim is weakened, as a share of the numbers behind it, so that the verifier can confirm it. */
export const MARGINS = {
  propagated: 8e-15,
  /** The verifier rounds each addition upwards, so a long constraint needs more. */
  perTerm: 5e-16,
  /** A root near a double root has only half the digits. */
  root: 1e-7,
  /** A limit from a linear program, as a share of the variable's unit. */
  solved: 1e-8,
  bound: 1e-12,
  /** Keeps a limit near 0 in the range that doubles can check. */
  least: 1e-30,
  /** An integer's limit this near to a whole number does not exclude it. */
  whole: 1e-6,
  /** A bound that doubles weaken by more than this is worked out exactly. */
  quickLoss: 1e-7,
  tries: 8,
};

export const CANCELLING = {
  /** A correction can push another coefficient over 0, which the next round then cancels too. */
  rounds: 8,
  mostEquations: 400,
  /** An entry that elimination has shrunk by this factor is taken for 0. */
  dependent: 1e-11,
  reluctance: 1e-9,
  /** The weight of a longer square is not moved, as it touches too many monomials. */
  longestSquare: 12,
};

export const NODES = {
  /** The share of the gap's tolerance that is used to prune. The rest is room for the point's precise value. */
  toleranceShare: 0.98,
  /** A node is solved again while its box loses this share of some variable's range. */
  narrowingToRepeat: 0.3,
  /** The local search may take this share of the tree's work. */
  searchShare: 0.25,
  /** What a node costs beside its pivots, in pivots, and what a pivot costs beside its update, in multiplications. */
  pivotsOfOverhead: 30,
  workOfOverhead: 3000,
  proofNumbers: 20_000_000,
  /** The tree keeps the full model if its root closes this share of the lean one's gap. */
  gainOfFullModel: 0.1,
  productsOfLargeForm: 10,
  mostColumns: 1500,
  /** With more products than a dense form in 17 variables has, the lift goes first. */
  fewProducts: 160,
  /** Over the cost of a pivot, this is the number of nodes that the tree gets before the lift's root is tried. */
  trialWork: 2e6,
};

export const BRANCHING = {
  pivotsPerTrial: 15,
  /** A child is credited with at least this share of the gap. */
  leastGain: 0.003,
  /** A variable's blame is weighed by this power of the share that is left of its range. */
  powerOfWidth: 0.5,
  /** Added to the score of a fractional integer that has a cost. Other scores are below 2.5. */
  ofObjective: 1,
  /** A split lies this far from the solution's value towards the middle, and leaves each child the least share. */
  towardsMiddle: 0.25,
  leastShare: 0.05,
  /** A value this near to a whole number is taken for it. */
  whole: 1e-6,
};

export const SEARCH = {
  /** One node in so many starts a local search, and more often while there is no point. */
  period: 40,
  periodWithoutPoint: 5,
  /** So does one whose solution fails no constraint by more than this share of its terms. */
  far: 1e6,
  stepsPerVariable: 2,
  divesPeriod: 2,
  nearlyFeasible: 1e-5,
};

export const INTERIOR = {
  scalingPasses: 10,
  /** The regularisation of the rows follows the mean complementarity, between these ends. */
  shiftShare: 1e-3,
  mostShift: 1e-7,
  leastShift: 1e-10,
  curvature: 1e-11,
  refinements: 2,
  toBoundary: 0.995,
  mostSteps: 200,
  /** The regularisation stalls scaled variables beyond `farthest`, so the method then starts again in larger units. */
  farthest: 1e4,
  reachAfterRescaling: 100,
  /** Steps go on until the gap is this share of its tolerance. The last few are kept, as any of them may give the proof. */
  overshoot: 1e-5,
  leastKept: 2,
  keptSteps: 25,
  /** With more variables, the local solver would take longer than this method did. */
  largestToPolish: 100,
};

export const SQUARES = {
  /** Factors on the diagonal. A form that needs one above 1 is paid for by its variables' limits. */
  shrinkings: [1 - 1e-5, 1 - 1e-8, 1 - 1e-11],
  swellings: [1 + 1e-13, 1 + 1e-11, 1 + 1e-9],
  leastEntry: 1e-30,
  /** Exact weights grow with the square of a block's order. */
  largestExact: 24,
  /** What a dense block of order 140 takes to multiply out, which is about a second in exact arithmetic. */
  mostExactTerms: 1e6,
};

/** How hard to work on a node. */
export interface Effort {
  /** The most times that its box is narrowed and solved again. */
  readonly passes: number;
  /** The most rounds of cuts in a pass, and the share of the gap that each must close. */
  readonly rounds: number;
  readonly leastGain: number;
  /** Limits are tightened by linear programs at the depths that are multiples of this. */
  readonly tighteningPeriod: number;
  /** So many fractional integers have both their children solved for a few pivots. */
  readonly trials: number;
}

export const EFFORTS = {
  root: { passes: 8, rounds: 40, leastGain: 0.01, tighteningPeriod: 1, trials: 8 },
  child: { passes: 3, rounds: 8, leastGain: 0.1, tighteningPeriod: 4, trials: 8 },
  dive: { passes: 1, rounds: 1, leastGain: 0, tighteningPeriod: 1, trials: 0 },
} satisfies Record<string, Effort>;
