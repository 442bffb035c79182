// Runs the crate off the page's thread, one task at a time. It keeps the list and its model.

import start, { checkGpu, csv, List, Plotter, Processor } from "../generated/voigt";
import { type Answer, type Inputs, messageOf, type News, type Task, type Tasks } from "./messages";

/** Files are held whole while they are read, and WebAssembly can address 4 GB. */
const MOST_BYTES = 1e9;

const isLoaded = start({ module_or_path: "voigt_bg.wasm" }).then(
  () => true,
  () => false,
);
let gpu: Processor | Error | undefined;
let cpu: Processor | undefined;
let adapter = "";
let read: { key: string; list: List | Error } | undefined;
let kept: { processor: Processor; plotter: Plotter } | undefined;

function tell(message: News | Answer, transfer: Transferable[] = []): void {
  self.postMessage(message, { transfer });
}

function progress(stage: string, fraction?: number): void {
  tell({ kind: "progress", stage, fraction });
}

/** An error of the crate's as a value. A trap is thrown on, since it leaves the module broken. */
function refusal(error: unknown): Error {
  if (error instanceof WebAssembly.RuntimeError || !(error instanceof Error)) throw error;
  return error;
}

/** The browser gives these words to scripts, but wgpu does not pass them on. */
async function adapterName(): Promise<string> {
  const info = (await navigator.gpu?.requestAdapter({ powerPreference: "high-performance" }))?.info;
  return (
    info?.description || `${info?.vendor ?? ""} ${info?.architecture ?? ""}`.trim() || "unnamed"
  );
}

async function processorFor({ wantsGpu }: Inputs): Promise<Processor> {
  cpu ??= Processor.cpu();
  if (!gpu) {
    progress("opening the GPU");
    gpu = await Processor.gpu().catch(refusal);
    adapter = await adapterName();
  }
  if (gpu instanceof Error) {
    const description = `Computing on the CPU: ${gpu.message.replace(/^(no GPU adapter:|using the CPU, since) /, "")}.`;
    tell({ kind: "processor", description, hasGpu: false });
    return cpu;
  }
  const name = gpu.isHardwareGpu
    ? `your GPU: ${adapter}`
    : `a software WebGPU adapter (${adapter}), which is slower than the CPU`;
  const description = `Computing on ${wantsGpu ? name : "the CPU"}.`;
  tell({ kind: "processor", description, hasGpu: true });
  return wantsGpu ? gpu : cpu;
}

async function load({ chosen: { files, named }, reading }: Inputs): Promise<List> {
  if (named.length === 0) return List.example();
  const bytes = files.reduce((sum, { file }) => sum + file.size, 0);
  if (bytes > MOST_BYTES) {
    const [size, room] = [bytes, MOST_BYTES].map((count) => `${Math.ceil(count / 1e6)} MB`);
    throw new Error(
      `the files have ${size}, and the page has room for ${room}: use the voigt command`,
    );
  }
  progress("reading");
  const contents = [];
  for (const { path, file } of files) {
    const unreadable = (error: unknown) =>
      Promise.reject(new Error(`${path}: ${messageOf(error)}`));
    contents.push(new Uint8Array(await file.arrayBuffer().catch(unreadable)));
  }
  const paths = files.map(({ path }) => path);
  return List.read(paths, contents, named, reading, progress);
}

function forgetModel(): void {
  kept?.plotter.free();
  kept = undefined;
}

async function listFor(inputs: Inputs): Promise<List> {
  const key = JSON.stringify([inputs.chosen.id, inputs.reading]);
  if (read?.key !== key) {
    forgetModel();
    if (read?.list instanceof List) read.list.free();
    read = { key, list: await load(inputs).catch(refusal) };
  }
  if (read.list instanceof Error) throw read.list;
  const { lines, molecules } = read.list;
  tell({ kind: "list", id: inputs.chosen.id, lines, molecules });
  return read.list;
}

async function plot(given: Tasks["plot"]["given"]): Promise<void> {
  const [processor, list] = [await processorFor(given), await listFor(given)];
  if (kept?.processor !== processor) {
    forgetModel();
    kept = { processor, plotter: new Plotter() };
  }
  progress("computing");
  const begun = performance.now();
  const curve = await kept.plotter.plot(list, processor, given.settings, given.isDraft);
  const milliseconds = performance.now() - begun;
  const { points, values, notes, temperature, pressure } = curve;
  curve.free();
  const gas =
    temperature === undefined || pressure === undefined ? undefined : { temperature, pressure };
  const result = { points, values, notes, gas, milliseconds, precision: processor.precision };
  tell({ kind: "done", result }, [points.buffer, values.buffer]);
}

async function perform({ kind, given }: Task): Promise<void> {
  if (!(await isLoaded)) {
    tell({ kind: "not loaded" });
  } else if (kind === "plot") {
    await plot(given);
  } else if (kind === "csv") {
    const [processor, list] = [await processorFor(given), await listFor(given)];
    const text = (await csv(list, processor, given.settings, progress)) as Uint8Array<ArrayBuffer>;
    tell({ kind: "done", result: new Blob([text], { type: "text/csv" }) });
  } else {
    const report = await checkGpu();
    tell({ kind: "done", result: `${navigator.userAgent}\n${await adapterName()}\n${report}` });
  }
}

self.onmessage = ({ data }: MessageEvent<Task>) => {
  perform(data).catch((error) => {
    const { message, cause } = refusal(error);
    tell({ kind: "refused", message, field: typeof cause === "string" ? cause : undefined });
  });
};

self.onunhandledrejection = ({ reason }) => tell({ kind: "crashed", message: messageOf(reason) });
