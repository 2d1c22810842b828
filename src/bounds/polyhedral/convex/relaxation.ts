import type { Run } from "../../../run/run.js";
import type { Relaxation } from "../../relaxation.js";
import { programOf } from "../../program-of.js";
import { ConvexProgram } from "./convex-program.js";
import { withoutResidue } from "./residue.js";
import { squaresOf } from "./squares.js";

/** Linear and convex quadratic programs, by the simplex method or an interior-point method. It finds its own points. */
export const convex: Relaxation<{ readonly run: Run }> = {
  name: "convex",
  obstacle({ run }) {
    const program = programOf(run.problem);
    if (typeof program === "string") return program;
    if (program.isInteger.includes(1)) return "there are integers";
    return program.rows.some(({ polynomial }) => polynomial.degree > 1) ? "a constraint is not linear" : null;
  },
  secondsToStart: () => 0,
  solveRoot({ run }) {
    const program = programOf(run.problem);
    const squares = typeof program === "string" ? null : squaresOf(run.kernels, run.problem, program);
    if (!squares || typeof program === "string") return { passed: "the objective is not convex" };
    new ConvexProgram(run, program, squares).solve();
    const leavesGap = (): boolean => !run.closesGap() && run.bound < Infinity && !run.ray;
    const finer = leavesGap() && !run.clock.isOver() ? withoutResidue(program.objective, squares) : null;
    if (finer) new ConvexProgram(run, program, finer).solve();
    if (leavesGap()) return { passed: "it leaves a gap" };
    run.counts.nodes = 1;
    return { ending: "method" };
  },
};
