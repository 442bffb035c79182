// What the page and its worker say to each other.

/** The text of each field that is not blank, by its element's id. */
export type Texts = Record<string, string>;

/** In K and atm. */
export interface Gas {
  temperature: number;
  pressure: number;
}

/** Files that the visitor gave. With none, the list is the example. */
export interface Chosen {
  /** It differs from one choice to the next. */
  id: number;
  title: string;
  files: { path: string; file: File }[];
  /** The files and folders, as they would be named to the command. */
  named: string[];
}

/** All that a spectrum depends on, so that a new worker can take over at any time. */
export interface Inputs {
  chosen: Chosen;
  reading: Texts;
  settings: Texts;
  wantsGpu: boolean;
}

export interface Plotted {
  points: Float64Array;
  values: Float64Array;
  notes: string[];
  gas?: Gas;
  milliseconds: number;
  precision: string;
}

export interface Tasks {
  plot: { given: Inputs & { isDraft: boolean }; result: Plotted };
  csv: { given: Inputs; result: Blob };
  check: { given: null; result: string };
}

export type Task = { [K in keyof Tasks]: { kind: K; given: Tasks[K]["given"] } }[keyof Tasks];

/** What the worker tells while it works. */
export type News =
  | { kind: "progress"; stage: string; fraction?: number }
  | { kind: "list"; id: number; lines: number; molecules: string[] }
  | { kind: "processor"; description: string; hasGpu: boolean };

export type Answer =
  | { kind: "done"; result: Tasks[keyof Tasks]["result"] }
  | { kind: "refused"; message: string; field?: string }
  | { kind: "not loaded" }
  | { kind: "crashed"; message: string };

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
