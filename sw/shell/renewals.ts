import { type Context, isRead } from '../../src/core/stage.js';
import type { PageReport } from '../../src/link/api/shell.js';
import { forAdapter } from '../kernel/adapted-reads.js';
import { adapterOf } from '../kernel/adapters.js';
import { tellTab } from '../kernel/router-tab.js';
import type { Runtime } from '../kernel/runtime.js';
import type { KeptPages } from './kept-pages.js';
import { pageAddress } from './rules/addresses.js';
import type { Visit } from './visits.js';

/** A page is asked for again once its copy is this old. */
const RENEW_MS = 864e5;
/** The same, where the tab has just shown newer data than the copy has. */
const RENEW_AFTER_DATA_MS = 60_000;

/** Decides when a page whose HTML its router did not fetch is worth a request that the app did not make. */
export interface Renewals {
  isDue(report: PageReport, visit: Visit): Promise<boolean>;
  done(report: PageReport): void;
  /** The page cannot be kept, so it is not asked for again while the worker runs. */
  failed(report: PageReport): void;
  /** Notes the writes that the server takes. */
  answered(context: Context, response: Response): void;
}

export function createRenewals(kept: KeptPages, runtime: Runtime): Renewals {
  const { config, now, waitUntil } = runtime;
  const askedInVain = new Set<string>();
  /** The pages that have been asked for since the last write, if there was one. */
  let sinceWrite: Set<string> | undefined;
  // A page that is refused to one visitor may be kept for the next.
  const keyOf = ({ page, user }: PageReport): string => JSON.stringify([pageAddress(page), user]);

  return {
    done: (report) => void sinceWrite?.add(keyOf(report)),
    failed: (report) => void askedInVain.add(keyOf(report)),
    async isDue(report, { kind, routerData }) {
      const address = pageAddress(report.page);
      // If the first page cannot be kept, hardly any can. A framework, though, marks each page by what it holds.
      if ((kind === 'unkept' && !report.hasRouter) || askedInVain.has(keyOf(report))) return false;
      if (report.hasRouter && sinceWrite?.has(keyOf(report)) === false) return true;
      const madeAt = Date.parse((await kept.find(address))?.headers.get('Date') ?? '');
      return !(now() - madeAt < (routerData?.address === address ? RENEW_AFTER_DATA_MS : RENEW_MS));
    },
    answered(context, { ok, headers }) {
      if (isRead(context) || !ok || context.request.mode === 'navigate') return;
      const { router } = adapterOf(runtime, config.fallbackRoute, forAdapter(context)) ?? {};
      if (router?.changesPage?.(headers) === false) return;
      sinceWrite = new Set();
      if (!context.replay) waitUntil(tellTab(context.clientId, { holdfast: 'written' }));
    },
  };
}
