import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

export const readTasks = () => JSON.parse(readFileSync(process.env.DB_FILE, 'utf8')).tasks;

export const problemWith = (title) => (title.length < 3 ? 'That title is too short' : undefined);

export function addTask(title) {
  writeFileSync(process.env.DB_FILE, JSON.stringify({ tasks: [...readTasks(), title] }));
}

export async function lastPart() {
  while (!existsSync(`${process.env.DB_FILE}.go`)) await sleep(50);
  return 'Last part';
}
