/* Replays access traces through the eviction policy, and prints the tables of docs/benchmarks/eviction.md. */
import { parseArgs } from 'node:util';
import { costsAt } from './traces/costs.js';
import { holdfast, lru, replay } from './traces/replay.js';
import { cellsOf, listTraces, readTrace } from './traces/trace-files.js';

const USAGE =
  'Usage: npm run bench:traces -- [DIR] [--restart] [--costs]. docs/benchmarks/eviction.md has the details.';
const RESTART_EVERY = 50;

/** Gains are in points over LRU. */
interface Result {
  trace: string;
  capacity: number;
  sized: boolean;
  lru: number;
  gain: number;
  byteGain: number;
  caffeineGain?: number;
  restartedGain?: number;
}

function measure(directory: string, restart: boolean): Result[] {
  return listTraces(directory).flatMap((file) => {
    const trace = readTrace(directory, file);
    return cellsOf(directory, trace).map(({ capacity, caffeine }) => {
      const base = replay(trace, lru(capacity));
      const ours = replay(trace, holdfast(capacity));
      return {
        trace: trace.name,
        capacity,
        sized: trace.sized,
        lru: base.hits,
        gain: ours.hits - base.hits,
        byteGain: ours.bytes - base.bytes,
        caffeineGain: caffeine === undefined ? undefined : 100 * caffeine - base.hits,
        restartedGain: restart
          ? replay(trace, holdfast(capacity, RESTART_EVERY)).hits - base.hits
          : undefined,
      };
    });
  });
}

function printTable(head: string[], rows: (string | number)[][]): void {
  for (const row of [head, head.map(() => '---'), ...rows]) console.log(`| ${row.join(' | ')} |`);
  console.log();
}

function points(gain: number | undefined): string {
  if (gain === undefined || !Number.isFinite(gain)) return '';
  const rounded = Math.round(gain * 10) / 10;
  return `${rounded > 0 ? '+' : ''}${rounded.toFixed(1)}`;
}

/** A figure is left blank unless every cell that it covers was measured. */
function summarise(
  name: string,
  results: Result[],
  gainOf: (result: Result) => number | undefined,
): string[] {
  const gains = (cells: Result[]): number[] => cells.map((cell) => gainOf(cell) ?? Number.NaN);
  const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
  const all = gains(results);
  return [
    name,
    ...[mean(all), Math.min(...all), mean(gains(results.filter(({ sized }) => sized)))].map(points),
  ];
}

function printResults(results: Result[]): void {
  const sized = results.filter((result) => result.sized);
  printTable(
    [
      'Points over LRU',
      `Mean of ${results.length} cells`,
      'Worst cell',
      `Mean of ${sized.length} sized cells`,
    ],
    [
      summarise('Holdfast', results, (result) => result.gain),
      summarise(
        `Holdfast, restored every ${RESTART_EVERY} requests`,
        results,
        (result) => result.restartedGain,
      ),
      summarise('Caffeine', results, (result) => result.caffeineGain),
      summarise('Holdfast, byte hit ratio of the sized cells', sized, (result) => result.byteGain),
    ].filter(([, ...figures]) => figures.some(Boolean)),
  );
  printTable(
    ['Trace', 'Capacity', 'LRU hits, %', 'Holdfast', 'Caffeine', 'Holdfast, bytes'],
    results.map((result) => [
      result.trace,
      result.sized ? `${(result.capacity / 2 ** 20).toFixed(1)} MiB` : result.capacity,
      result.lru.toFixed(1),
      points(result.gain),
      points(result.caffeineGain),
      points(result.sized ? result.byteGain : undefined),
    ]),
  );
}

try {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { restart: { type: 'boolean' }, costs: { type: 'boolean' } },
  });
  if (positionals.length === 0 && !values.costs) throw new Error('Name a directory of traces.');
  for (const directory of positionals) printResults(measure(directory, values.restart ?? false));
  if (values.costs) {
    printTable(
      ['Entries', 'µs a request', 'Times a Map LRU', 'Snapshot, ms', 'Restore, ms', 'Snapshot, kB'],
      [100, 1000, 10_000].map(costsAt),
    );
  }
} catch (error) {
  console.error(`${error instanceof Error ? error.message : error}\n${USAGE}`);
  process.exitCode = 1;
}
