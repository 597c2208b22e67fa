import type { Stage } from '../../../src/core/stage.js';
import type { AdaptedContext } from '../../kernel/adapted-reads.js';
import type { CopyContext } from '../../kernel/copies.js';
import type { Entry } from '../rules/entry.js';

const WHOLE_PAGE = /^\s*<(!doctype|html)/i;

/**
 * Version 0.1.0 had no adapters, so it filed a read such as htmx's under its URL alone. Offline, a read that has no copy
 * under its adapter's key gets that one, unless it is a whole page.
 */
export function withUnkeyedCopies(cache: Stage): Stage {
  async function unkeyedCopy(context: AdaptedContext, error: TypeError): Promise<Response> {
    let isOld = false;
    const unkeyed: AdaptedContext & CopyContext = {
      ...context,
      adapted: undefined,
      readKey: undefined,
      isIndirect: true,
      copyServed(entry) {
        isOld = !(entry as Entry).mindsAdapters;
      },
    };
    const copy = await cache(unkeyed, () => Promise.reject(error));
    return isOld && !WHOLE_PAGE.test(await copy.clone().text()) ? copy : Promise.reject(error);
  }

  return (context: AdaptedContext, next) => {
    const { request, adapted } = context;
    if (request.method !== 'GET' || adapted?.key === undefined || adapted.batch) return cache(context, next);
    return cache(context, next).catch((error) =>
      error instanceof TypeError ? unkeyedCopy(context, error) : Promise.reject(error),
    );
  };
}
