import { getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { MIB } from "../../run/memory.js";

/** Node's own code for a thread whose heap is full. */
export const OUT_OF_MEMORY = "ERR_WORKER_OUT_OF_MEMORY";
const CHECK_MS = 50;

let nextCheck = 0;
let collectGarbage: (() => void) | undefined;

/** Node limits only a thread's heap. Matrices lie outside it, and would grow until the system ended the process. */
export function guardMemory(maxMemory: number): void {
  const now = performance.now();
  if (now < nextCheck) return;
  nextCheck = now + CHECK_MS;
  if (!isOverLimit(maxMemory)) return;
  // Dead matrices count until they are collected, and a collection only finishes freeing those of the one before.
  collectGarbage ??= exposeCollector();
  collectGarbage();
  collectGarbage();
  if (isOverLimit(maxMemory)) throw Object.assign(new Error("out of memory"), { code: OUT_OF_MEMORY });
}

function isOverLimit(maxMemory: number): boolean {
  return getHeapStatistics().external_memory > maxMemory * MIB;
}

function exposeCollector(): () => void {
  setFlagsFromString("--expose-gc");
  return runInNewContext("gc") as () => void;
}
