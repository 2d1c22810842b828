import { sweepRow } from "./hildreth";
import { sweep } from "./householder";
import { addStrip } from "./product";
import { reflectStrip } from "./reflect";
import { advance } from "./sturm";
import { eliminateDownwards, eliminateUpwards } from "./twisted";

/** Never run. The compiler merges a function into its only caller, and a second one keeps these inner loops apart. */
export function keepApart(): void {
  sweep<f32>(0, 0, 0, 0);
  sweep<f64>(0, 0, 0, 0);
  addStrip<f32>(0, 0, 0, 0, 0, 0, 0, 0);
  addStrip<f64>(0, 0, 0, 0, 0, 0, 0, 0);
  reflectStrip<f32>(0, 0, 0, 0);
  reflectStrip<f64>(0, 0, 0, 0);
  advance(0, 0, 0, 0);
  sweepRow(0, 0, 0, 0, 0, 0, 0, false);
  eliminateDownwards(0, 0, 0, 0, 0);
  eliminateUpwards(0, 0, 0, 0, 0, 0);
}
