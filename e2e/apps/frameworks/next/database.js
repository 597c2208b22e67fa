import { readFileSync, writeFileSync } from 'node:fs';
import { connection } from 'next/server';
import { release } from './release.js';

const read = () => JSON.parse(readFileSync(process.env.DB_FILE, 'utf8'));

/** Whatever calls this is rendered for each request. */
export async function load() {
  await connection();
  return { ...read(), data: `Data of ${release}` };
}

export function saveTask(title) {
  writeFileSync(process.env.DB_FILE, JSON.stringify({ tasks: [...read().tasks, title] }));
}
