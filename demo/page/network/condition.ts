import { poll } from 'holdfast-sw/client';
import type { Condition, NetworkState } from '../../shared/model.js';
import { api } from '../data/api.js';
import { Cell } from '../data/cell.js';
import { refreshAll } from '../data/resources.js';

const PATH = '/control/network';
const POLL_MS = 2000;

/** How the visitor has told the server to behave; `stopped` if not even that can be asked. */
export const condition = new Cell<Condition | 'stopped' | undefined>(undefined);
let shownSince = 0;

function show(value: Condition | 'stopped', since: number): void {
  // A poll's answer may be older than what this tab has just set.
  if (since < shownSince) return;
  shownSince = since;
  const before = condition.value;
  condition.set(value);
  if (before && before !== value) refreshAll();
}

/** Returns the function that stops it. */
export function followCondition(): () => void {
  return poll({
    name: PATH,
    intervalMs: POLL_MS,
    maxMs: POLL_MS,
    run: async (signal) => (await api.get<NetworkState>(PATH, { signal })).data,
    onData: (state) => show(state.condition, state.since),
    onError: () => show('stopped', shownSince),
  });
}

export async function setCondition(value: Condition): Promise<void> {
  const { data } = await api.post<NetworkState>(PATH, { body: { condition: value } });
  if (data) show(data.condition, data.since);
}
