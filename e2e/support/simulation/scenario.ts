import { Device, type DeviceOptions, type Result } from './device.js';
import type { Server } from './servers.js';
import { seededRandom, Timeline } from './timeline.js';

/** A device and a server, at a time of day that the seed picks. */
export function scenario(server: Server, options: Partial<DeviceOptions> = {}, seed = 1) {
  const random = seededRandom(seed);
  const start = Date.UTC(2026, 0, 1) + Math.floor(random() * 60_000);
  const timeline = new Timeline(start);
  const device = new Device({ timeline, random, server, ...options });
  let serial = 0;

  return {
    device,
    timeline,
    random,
    start,
    /** Asks for `count` things at once, `afterMs` from now. */
    burst(
      count: number,
      path = '/api/items/',
      extra: Parameters<Device['request']>[1] = {},
      afterMs = 0,
    ): void {
      timeline.after(afterMs, () => {
        for (let index = 0; index < count; index++)
          device.request(path.replace(/\/$/, `/${serial++}`), extra);
      });
    },
    /** Keeps `width` requests waiting until `count` have succeeded. */
    drain(count: number, width: number): void {
      let left = count - width;
      const ask = (): void =>
        device.request(`/api/items/${serial++}`, {
          done: ({ status }) => (status !== 200 || left-- > 0) && ask(),
        });
      for (let index = 0; index < width; index++) ask();
    },
    /** Runs to the end. Times in the results are from the start. */
    run(): Result[] {
      timeline.run();
      return device.results.map((result) => ({
        ...result,
        askedAt: result.askedAt - start,
        sentAt: result.sentAt - start,
        doneAt: result.doneAt - start,
      }));
    },
  };
}

export const withStatus = (results: Result[], status: number): Result[] =>
  results.filter((result) => result.status === status);

export const elapsedMs = (results: Result[]): number => Math.max(...results.map(({ doneAt }) => doneAt));
