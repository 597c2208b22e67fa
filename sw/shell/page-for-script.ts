import type { Stage } from '../../src/core/stage.js';
import type { AdaptedContext } from '../kernel/adapted-reads.js';
import { reporting } from '../kernel/adapters.js';
import type { Runtime } from '../kernel/runtime.js';
import type { KeptPages } from './kept-pages.js';

/**
 * A router such as Turbo fetches pages that only a navigation has brought so far. Where such a read has neither a
 * network nor a copy, its adapter may make an answer of the kept page.
 */
export function pageForScript(kept: KeptPages, runtime: Runtime): Stage {
  return async ({ request, adapted, ownerInDoubt }: AdaptedContext, next) => {
    if (!adapted?.fromPage || ownerInDoubt) return next();
    try {
      return await next();
    } catch (error) {
      if (!(error instanceof TypeError)) throw error;
      const page = (await kept.findPage(request.url).catch(() => undefined))?.response;
      const answer = page?.ok && reporting(runtime, () => adapted.fromPage?.(page));
      if (!answer) throw error;
      return answer;
    }
  };
}
