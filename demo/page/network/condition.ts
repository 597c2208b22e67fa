import type { Condition } from '../../shared/model.js';
import { read, write } from '../data/api.js';
import { Cell } from '../data/cell.js';
import { reload } from '../data/resources.js';

/** How the visitor has told the server to behave; `stopped` if not even that can be asked. */
export const condition = new Cell<Condition | 'stopped' | undefined>(undefined);

const tabs = new BroadcastChannel('holdfast-weather-condition');
tabs.onmessage = ({ data }: MessageEvent<Condition>) => show(data);

function show(value: Condition): void {
  condition.set(value);
  reload('/api/');
}

export async function askCondition(): Promise<void> {
  const before = condition.value;
  const asked = await read<{ condition: Condition }>('/control/network').catch(() => undefined);
  if (condition.value !== before) return;
  if (asked && before === 'stopped') show(asked.data.condition);
  else condition.set(asked?.data.condition ?? 'stopped');
}

export async function setCondition(value: Condition): Promise<void> {
  const before = condition.value;
  condition.set(value);
  await write('POST', '/control/network', { condition: value }).catch((error) => {
    condition.set(before);
    throw error;
  });
  tabs.postMessage(value);
  show(value);
}
