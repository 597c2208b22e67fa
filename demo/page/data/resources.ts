import { useEffect } from 'preact/hooks';
import { type Answer, type ApiError, read } from './api.js';
import { Cell, useCell } from './cell.js';

/** What the page knows of one URL. After a failed read it keeps the last answer, beside the error. */
export interface Resource<T> {
  answer?: Answer<T>;
  error?: ApiError;
  loading?: boolean;
}

const cells = new Map<string, Cell<Resource<unknown>>>();
const latestRead = new Map<string, Promise<unknown>>();

function cellFor(path: string): Cell<Resource<unknown>> {
  const cell = cells.get(path) ?? new Cell<Resource<unknown>>({});
  cells.set(path, cell);
  return cell;
}

async function load(path: string, cache?: RequestCache): Promise<void> {
  const cell = cellFor(path);
  cell.set({ ...cell.value, loading: true });
  const reading = read(path, { cache }).then(
    (answer) => ({ answer }),
    (error: ApiError) => ({ answer: cell.value.answer, error }),
  );
  latestRead.set(path, reading);
  const result = await reading;
  // Answers can arrive out of order.
  if (latestRead.get(path) === reading) cell.set(result);
}

/** Reads again whatever is on screen under `prefix`. */
export async function reload(prefix: string, cache?: RequestCache): Promise<void> {
  const shown = [...cells].filter(([path, cell]) => path.startsWith(prefix) && cell.listeners.size);
  await Promise.all(shown.map(([path]) => load(path, cache)));
}

const due = new Map<string, RequestCache | undefined>();

/** One change is reported in several ways at once. This reads once for them all: from the network, if any asks. */
export function reloadSoon(path: string, cache?: 'force-cache'): void {
  if (due.has(path)) return void due.set(path, due.get(path) && cache);
  due.set(path, cache);
  setTimeout(() => {
    reload(path, due.get(path));
    due.delete(path);
  }, 30);
}

/** Takes off the screen what belongs to the previous user. */
export function forget(prefix: string): void {
  for (const [path, cell] of cells) {
    if (!path.startsWith(prefix)) continue;
    latestRead.delete(path);
    cell.set({});
  }
}

/** Components that name the same path share one read. */
export function useResource<T>(path: string): Resource<T> {
  const cell = cellFor(path) as Cell<Resource<T>>;
  useEffect(() => {
    const kept = cell.value.answer && cell.listeners.size > 1;
    if (!cell.value.loading && !kept) load(path);
  }, [path]);
  return useCell(cell);
}
