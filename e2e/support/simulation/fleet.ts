import { backoffMs } from '../../../src/core/backoff.js';
import { Device } from './device.js';
import type { Server } from './servers.js';
import { seededRandom, Timeline } from './timeline.js';

export interface FleetOptions {
  clients: number;
  /** `paced` is a budget and jittered backoff. The others send everything at once, and retry each request. */
  kind: 'paced' | 'retry-after' | 'exponential';
  seed: number;
}

export interface FleetReport {
  /** Requests that arrived in the busiest second. */
  peakPerSecond: number;
  arrivals: number;
  /** Until 99% of the writes were accepted, and until all were. */
  mostMs: number;
  drainMs: number;
}

const WRITES_EACH = 5;
const LATENCY_MS = 50;

/**
 * Every client reconnects in the same instant with five writes. The server's capacity grows from 2% to 20% of
 * the number of clients a second, over 20 s; it answers the rest with a 429 and `Retry-After: 1`. Refusing is
 * taken to cost it nothing, which favours the clients that hammer it.
 */
export function simulateFleet({ clients, kind, seed }: FleetOptions): FleetReport {
  const random = seededRandom(seed);
  const timeline = new Timeline(0);
  const perSecond: number[] = [];
  let tokens = 0;
  let last = 0;
  const acceptedAt: number[] = [];

  const server: Server = (_path, now) => {
    const second = Math.floor(now / 1000);
    perSecond[second] = (perSecond[second] ?? 0) + 1;
    const capacity = clients * Math.min(0.2, 0.02 + (0.18 * now) / 20_000);
    tokens = Math.min(capacity, tokens + (capacity * (now - last)) / 1000);
    last = now;
    if (tokens < 1) return { status: 429, headers: { 'Retry-After': 1 } as Record<string, number> };
    tokens--;
    acceptedAt.push(now);
    return { status: 200, headers: {} };
  };

  function unpaced(attempt: number): void {
    const travelMs = LATENCY_MS * (0.2 + 0.8 * random());
    timeline.after(travelMs, () => {
      if (server('/notes', timeline.now).status === 200) return;
      const waitMs = kind === 'exponential' ? Math.min(30_000, 1000 * 2 ** (attempt - 1)) : 1000;
      timeline.after(travelMs + waitMs, () => unpaced(attempt + 1));
    });
  }

  /** As the outbox sends: in order, each write after the one before it was accepted. */
  function paced(device: Device, left: number, attempt: number): void {
    device.request('/notes', {
      done({ status }) {
        if (status === 200) return left > 1 && paced(device, left - 1, 1);
        timeline.after(backoffMs({ attempt, baseMs: 1000, maxMs: 30_000, random }), () =>
          paced(device, left, attempt + 1),
        );
      },
    });
  }

  for (let client = 0; client < clients; client++) {
    if (kind === 'paced')
      paced(new Device({ timeline, server, random, latencyMs: LATENCY_MS }), WRITES_EACH, 1);
    else for (let write = 0; write < WRITES_EACH; write++) unpaced(1);
  }
  timeline.run();
  const loads = Array.from(perSecond, (load) => load ?? 0);
  return {
    peakPerSecond: Math.max(...loads),
    arrivals: loads.reduce((sum, load) => sum + load),
    mostMs: Number(acceptedAt[Math.floor(acceptedAt.length * 0.99)]),
    drainMs: Number(acceptedAt.at(-1)),
  };
}
