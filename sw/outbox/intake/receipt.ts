import { PAGE_HEADER } from '../../../src/link/protocol.js';
import { reporting } from '../../kernel/adapters.js';
import type { Draft } from '../hooks.js';
import { forAdapter } from '../messages.js';
import type { OutboxRoute } from '../options.js';
import type { OutboxState } from '../state.js';
import { receiptPageUrl } from './receipt-page.js';

/** What a page gets for a write that is stored and not delivered yet, in the shape that its caller can read. */
export async function receiptFor(state: OutboxState, route: OutboxRoute, draft: Draft): Promise<Response> {
  const { id } = draft.write;
  const request = forAdapter(draft);
  const pageUrl = receiptPageUrl(state.scope, id, request.page);

  function marked({ status, statusText, headers, body }: Response): Response {
    // The headers of a redirect cannot be changed, but those of its copy can.
    const receipt = new Response(body, { status, statusText, headers: [...headers] });
    if (!request.navigation) receipt.headers.set('Holdfast-Queued', id);
    else if (headers.get('Location') === pageUrl) receipt.headers.set(PAGE_HEADER, 'receipt');
    return receipt;
  }

  const adapted = reporting(state, () => {
    const shaped = state.adapterOf(route, request)?.receipt?.(request, { id, pageUrl });
    return shaped && marked(shaped);
  });
  if (adapted) return adapted;
  const withRecords = await state.records?.receipt(draft).catch(state.report);
  if (withRecords) return marked(withRecords);
  // Whichever adapter claims a form, a person must not be left on JSON that Reload would post again.
  if (request.navigation) return marked(Response.redirect(pageUrl, 303));
  return new Response(JSON.stringify({ holdfast: { queued: id } }), {
    status: 202,
    headers: { 'Content-Type': 'application/json', 'Holdfast-Queued': id },
  });
}
