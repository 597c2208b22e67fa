import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';

export interface Trace {
  name: string;
  sized: boolean;
  requests: { key: string; weight: number }[];
}

/** A capacity to try, with Caffeine's hit ratio at it if that is known. */
export interface Cell {
  capacity: number;
  caffeine?: number;
}

interface Baseline {
  trace: string;
  capacity: number;
  hitRatio?: { caffeine?: number };
}

const TRACE_FILE = /\.txt(\.gz)?$/;
const DEFAULT_SHARES = [0.01, 0.05, 0.2];

export function listTraces(directory: string): string[] {
  const files = readdirSync(directory).filter((file) => TRACE_FILE.test(file));
  if (files.length === 0) throw new Error(`${directory} holds no .txt or .txt.gz file.`);
  return files.sort();
}

/** One request a line: a key, then perhaps its size in bytes. */
export function readTrace(directory: string, file: string): Trace {
  const bytes = readFileSync(join(directory, file));
  const lines = (file.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString().split('\n');
  const requests = lines.flatMap((line, index) => {
    const [key, size = '1', ...rest] = line.trim().split(/\s+/);
    if (!/^\d+$/.test(size) || rest.length > 0) {
      throw new Error(`${file}:${index + 1} is neither "key" nor "key bytes".`);
    }
    return key ? [{ key, weight: Number(size) }] : [];
  });
  if (requests.length === 0) throw new Error(`${file} holds no requests.`);
  return { name: file.replace(TRACE_FILE, ''), sized: requests.some(({ weight }) => weight !== 1), requests };
}

/** The capacities that baselines.json names for the trace, or else shares of its distinct weight. */
export function cellsOf(directory: string, { name, requests }: Trace): Cell[] {
  const path = join(directory, 'baselines.json');
  const baselines: Baseline[] = existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : [];
  const named = baselines.filter(({ trace }) => trace === name);
  if (named.length > 0)
    return named.map(({ capacity, hitRatio }) => ({ capacity, caffeine: hitRatio?.caffeine }));
  const weights = new Map(requests.map(({ key, weight }) => [key, weight]));
  const total = [...weights.values()].reduce((sum, weight) => sum + weight, 0);
  return DEFAULT_SHARES.map((share) => ({ capacity: Math.ceil(total * share) }));
}
