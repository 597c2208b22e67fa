import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { release } from '~~/release.js';

export const version = `Data of ${release}`;

export const readTasks = () => JSON.parse(readFileSync(process.env.DB_FILE, 'utf8')).tasks;

export function addTask(title) {
  writeFileSync(process.env.DB_FILE, JSON.stringify({ tasks: [...readTasks(), title] }));
}

export async function lastPart() {
  while (!existsSync(`${process.env.DB_FILE}.go`)) await setTimeout(20);
  return 'Last part';
}
