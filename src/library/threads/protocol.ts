import { parentPort, workerData } from "node:worker_threads";
import { InputError } from "../../input-error.js";
import type { Progress } from "../../run/result.js";
import { MIB } from "../../run/memory.js";
import { guardMemory } from "./memory-guard.js";

export interface Task<Input> {
  readonly input: Input;
  /** In shared memory, since a busy thread reads no messages. Non-zero asks it to stop. */
  readonly cancelFlag: Int32Array;
}

export type Reply<Output> =
  | { readonly kind: "progress"; readonly progress: Progress }
  | { readonly kind: "done"; readonly output: Output }
  | { readonly kind: "refused"; readonly place: string; readonly reason: string };

export interface TaskContext {
  /** Also where a thread that is over its memory limit fails. */
  readonly cancelled: () => boolean;
  readonly onProgress: (progress: Progress) => void;
  /** That limit, in MiB. */
  readonly maxMemory: number;
}

/** The main loop of a pool's thread. Any error but an InputError ends the thread, whose state is then in doubt. */
export function answerTasks<Input, Output>(
  perform: (input: Input, context: TaskContext) => Output | Promise<Output>,
): void {
  const port = parentPort;
  if (!port) throw new Error("this module runs only in a worker thread");
  const { maxMemory } = workerData as { maxMemory: number };
  const send = (reply: Reply<Output>): void => port.postMessage(reply);
  const answer = async ({ input, cancelFlag }: Task<Input>): Promise<void> => {
    const cancelled = (): boolean => {
      guardMemory(maxMemory);
      return Atomics.load(cancelFlag, 0) !== 0;
    };
    try {
      const output = await perform(input, {
        cancelled,
        maxMemory,
        onProgress: (progress) => send({ kind: "progress", progress }),
      });
      port.postMessage({ kind: "done", output } satisfies Reply<Output>, ownedMemory(output));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      send({ kind: "refused", place: error.place, reason: error.reason });
    }
  };
  port.on("message", (task: Task<Input>) => void answer(task));
}

/** The memory of those members of `value` that are large and have theirs to themselves, for moving it to another thread. */
export function ownedMemory(value: unknown): ArrayBuffer[] {
  const members: unknown[] = Object.values(value ?? {});
  const documents = members.filter((member) => member instanceof Uint8Array);
  return documents.flatMap(({ buffer, length }) =>
    buffer instanceof ArrayBuffer && length > MIB && length === buffer.byteLength ? buffer : [],
  );
}
