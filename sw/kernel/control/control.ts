import type { Status } from '../../../src/link/api/status.js';
import type { KernelControl } from '../../../src/link/protocol.js';
import type { ConnectionView } from '../connection.js';
import type { EveryPart } from '../feature.js';
import { isOffLimits } from '../routing/match-route.js';
import type { Router } from '../routing/router.js';
import type { Timeline } from '../routing/timeline.js';
import type { Basics } from '../runtime.js';
import type { Users } from '../users/users.js';
import type { Removal } from './removal.js';

interface Pieces {
  everyPart: EveryPart;
  users: Users;
  router: Router;
  timeline: Timeline;
  connection: ConnectionView;
  removal: Removal;
}

/** The control calls that every worker answers. `clientId` is the calling tab. */
export function kernelControl(
  { waitUntil }: Basics,
  { everyPart, users, router, timeline, connection, removal }: Pieces,
  clientId: string,
): KernelControl {
  return {
    async hello() {},
    async connect(named, mayBeOld, tag) {
      await users.pageConnected(clientId, { named, mayBeOld, tag });
      waitUntil(everyPart((part) => part.connect?.()));
    },
    // A shell that keeps pages has a call of this name, which takes the place of this one.
    async keep() {},
    user: users.control(clientId),
    watch: timeline.watch,
    async status() {
      const figures = await everyPart((part) => part.status?.());
      const status: Status = {
        connection: connection.current(),
        pending: 0,
        failed: 0,
        lastDeliveredAt: undefined,
      };
      return Object.assign(status, ...figures);
    },
    checkConnection(probe) {
      const state = connection.check(probe);
      waitUntil(everyPart((part) => part.statusShown?.()));
      return state;
    },
    async route(url, init) {
      const request = new Request(url, init);
      const has = isOffLimits(request) ? undefined : router.pipelineFor(request)?.has;
      if (!has) return undefined;
      const jobs = { retry: has('retry'), outbox: has('queue'), breaker: has('breaker') };
      return { ...jobs, refresh: await users.renews(request), ...(!has('budget') && { limits: false }) };
    },
    uninstall: removal.uninstall,
  };
}
