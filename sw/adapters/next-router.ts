import type { AdapterRequest } from '../../src/core/adapter.js';
import { deploymentOf, flightInPage } from '../../src/core/next/page.js';
import type { RouterRead, RouterSituation } from '../../src/core/router-protocol.js';

export const FLIGHT = 'text/x-component';

/** The query is cut by hand, as URLSearchParams would spell the remaining parameters in its own way. */
function pageOf(url: string): string {
  const address = url.replace(/([?&])_rsc(=[^&]*)?(&|$)/, '$1').replace(/[?&]$/, '');
  // A static export has its data in a file beside each page.
  return address.replace(/^([^?]*?)(?:(\/)index)?\.txt(?=\?|$)/, '$1$2');
}

/** The router sends its tree of layouts, and marks those that it wants anew. A refresh marks the root. */
function wantsRoot(headers: Headers): boolean {
  return /"refetch"[^[\]]*\]$/.test(decodeURIComponent(headers.get('next-router-state-tree') ?? ''));
}

/**
 * The kept page holds the very data that the router asks for. Next compares the build in that with its own, and loads
 * the address as a whole page if they differ, as it does after any answer that is not data.
 */
function standIn({ headers }: AdapterRequest, { isShown, html = '' }: RouterSituation): Response | 'wait' {
  const flight = flightInPage(html);
  if (!flight) return isShown && wantsRoot(headers) ? 'wait' : new Response(null, { status: 503 });
  const deployment = deploymentOf(html);
  return new Response(flight, {
    headers: {
      'Content-Type': FLIGHT,
      'Cache-Status': 'holdfast; hit; detail=shell',
      ...(deployment && { 'X-Nextjs-Deployment-Id': deployment }),
    },
  });
}

/** Knows the App Router's requests for the data of pages. */
export function readRouter(request: AdapterRequest): RouterRead | undefined {
  const { url, headers } = request;
  if (headers.get('rsc') !== '1' || !/[?&]_rsc(=|&|$)/.test(url)) return undefined;
  return {
    page: pageOf(url),
    isPrefetch: headers.has('next-router-prefetch') || headers.has('next-router-segment-prefetch'),
    isCachedAsPage: true,
    offline: (situation) => standIn(request, situation),
  };
}
