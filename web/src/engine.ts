// The page's end of a worker: tasks as promises, taken in turn.

import type { Answer, News, Tasks } from "./messages";

export class Cancelled extends Error {}

/** By the crate. Its cause is the id of a field that could not be read, if there is one. */
export class Refused extends Error {}

export class NotLoaded extends Error {
  override message =
    "the page could not load its program. Check your connection and try again. " +
    "If that does not help, this browser may be too old.";
}

export class Engine {
  private worker: Worker | undefined;
  private last: Promise<unknown> = Promise.resolve();
  private abort: ((error: Error) => void) | undefined;

  constructor(private readonly listener: (news: News) => void = () => {}) {}

  run<K extends keyof Tasks>(kind: K, given: Tasks[K]["given"]): Promise<Tasks[K]["result"]> {
    const result = this.last.then(() => this.send({ kind, given }));
    this.last = result.catch(() => {});
    return result as Promise<Tasks[K]["result"]>;
  }

  /** Ends the worker, with its task and its memory. The next task starts another. */
  stop(reason: Error = new Cancelled("cancelled")): void {
    this.worker?.terminate();
    this.worker = undefined;
    this.abort?.(reason);
  }

  private send(task: object): Promise<unknown> {
    this.worker ??= new Worker("worker.js", { type: "module" });
    const worker = this.worker;
    const crash = (cause: string) =>
      this.stop(new Error(`the computation stopped, perhaps for lack of memory (${cause})`));
    return new Promise((resolve, reject) => {
      this.abort = reject;
      // A script that could not be fetched leaves no message.
      worker.onerror = ({ message }) => (message ? crash(message) : this.stop(new NotLoaded()));
      worker.onmessage = ({ data }: MessageEvent<News | Answer>) => {
        if (data.kind === "done") resolve(data.result);
        else if (data.kind === "refused") reject(new Refused(data.message, { cause: data.field }));
        else if (data.kind === "not loaded") this.stop(new NotLoaded());
        else if (data.kind === "crashed") crash(data.message);
        else this.listener(data);
      };
      worker.postMessage(task);
    });
  }
}
