import { type ClientError, poll } from 'holdfast-sw/client';
import { useEffect } from 'preact/hooks';
import { api } from './api.js';
import { Cell, useCell } from './cell.js';
import { hf } from './holdfast.js';

export interface Answer<T> {
  data: T;
  cached: boolean;
  /** Neither server nor cache had it, so it holds only what waiting writes add. */
  partial: boolean;
  /** When the page got it, in epoch milliseconds. */
  readAt: number;
  /** How old it was by then. */
  ageMs: number;
}

/** What the page knows of one URL. After a failed read it keeps the last answer, beside the error. */
export interface Resource<T> {
  answer?: Answer<T>;
  error?: ClientError;
}

const cells = new Map<string, Cell<Resource<unknown>>>();
const underWay = new Map<string, Promise<unknown>>();
const due = new Map<string, RequestCache | undefined>();

function cellFor(path: string): Cell<Resource<unknown>> {
  const cell = cells.get(path) ?? new Cell<Resource<unknown>>({});
  cells.set(path, cell);
  return cell;
}

async function read(path: string, cache?: RequestCache): Promise<Answer<unknown>> {
  const { data, cached, response } = await api.get(path, { cache });
  const partial = response.headers.get('Holdfast-Pending') === 'only';
  return { data, cached, partial, readAt: Date.now(), ageMs: Number(response.headers.get('Age')) * 1000 };
}

async function load(path: string, cache?: RequestCache): Promise<void> {
  const cell = cellFor(path);
  const reading = read(path, cache).then(
    (answer) => ({ answer }),
    (error: ClientError) => ({ answer: cell.value.answer, error }),
  );
  underWay.set(path, reading);
  const result = await reading;
  // Answers can arrive out of order.
  if (underWay.get(path) !== reading) return;
  underWay.delete(path);
  cell.set(result);
}

/** Reads again whatever is on screen under `prefix`. */
export function reload(prefix: string, cache?: RequestCache): void {
  for (const [path, cell] of cells) if (path.startsWith(prefix) && cell.listeners.size) load(path, cache);
}

/** A person who asks for fresh data, or whose link is back, should not have to wait for an open breaker. */
export async function refreshAll(): Promise<void> {
  await hf?.breakers.reset().catch(() => {});
  reload('/api/');
}

/** One change is reported in several ways at once. This reads once for them all: from the network, if any asks. */
export function reloadSoon(path: string, cache?: 'force-cache'): void {
  if (due.has(path)) return void due.set(path, due.get(path) && cache);
  due.set(path, cache);
  setTimeout(() => {
    if (cells.get(path)?.listeners.size) load(path, due.get(path));
    due.delete(path);
  }, 30);
}

/** Takes off the screen what belongs to the previous user. */
export function forget(prefix: string): void {
  for (const [path, cell] of cells) {
    if (!path.startsWith(prefix)) continue;
    underWay.delete(path);
    cell.set({});
  }
}

/** Components that name the same path share one read. */
export function useResource<T>(path: string): Resource<T> {
  const cell = cellFor(path) as Cell<Resource<T>>;
  useEffect(() => {
    const shownElsewhere = cell.value.answer && cell.listeners.size > 1;
    if (!underWay.has(path) && !shownElsewhere) load(path);
  }, [path]);
  return useCell(cell);
}

/** Keeps a resource up to date. Of the tabs that show it, one asks the server and tells the others. */
export function usePolling(path: string, intervalMs: number): void {
  useEffect(() => {
    const cell = cellFor(path);
    return poll({
      name: path,
      intervalMs,
      async run() {
        await underWay.get(path);
        const { answer } = cell.value;
        return answer && Date.now() - answer.readAt < intervalMs / 2 ? answer : read(path);
      },
      onData: (answer) => answer.readAt > (cell.value.answer?.readAt ?? 0) && cell.set({ answer }),
      // The last answer stays on screen, with its age.
      onError: () => {},
    });
  }, [path, intervalMs]);
}
