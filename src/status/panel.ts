import type { Holdfast } from '../page/holdfast.js';
import { h, patch } from '../ui/dom.js';
import { type Action, type Card, keepCards } from './card-state.js';
import { guardFocus } from './focus.js';
import { remembered } from './remembered.js';
import { drawFrame, type Frame } from './view/frame.js';
import { type Needs, watchNeeds } from './watch-needs.js';
import type { Voice } from './words.js';

const PAGE_SIZE = 10;
const ANNOUNCE_MS = 3000;

/** While the panel is collapsed, the ids of the writes that it showed then. It lasts across the site's pages. */
const collapsedOver = remembered('sessionStorage', 'collapsed');

const isWell = ({ status, sessionEnded }: Needs): boolean =>
  status.connection === 'online' && !status.pending && !status.failed && !sessionEnded;

/** Keeps a shadow root in step with `hf` until `signal` aborts. Returns the function that draws it again. */
export function runPanel(
  root: ShadowRoot,
  hf: Holdfast,
  voice: () => Voice,
  signal: AbortSignal,
): () => void {
  let needs: Needs = { status: hf.status.get(), writes: [], uploads: [] };
  let shownCount = PAGE_SIZE;
  let justSent = false;
  let cards: Card[] = [];
  const cardsFor = keepCards(hf.outbox, () => update());
  const keepingFocus = guardFocus(root, () => collapsedOver.get() || toggle(), signal);

  function update(focus?: string): void {
    if (signal.aborted) return;
    const mode: Frame['mode'] = isWell(needs) ? 'quiet' : collapsedOver.get() ? 'collapsed' : 'open';
    cards = cardsFor(mode === 'open' ? needs.writes.slice(0, shownCount) : []);
    const frame = drawFrame(
      { ...voice(), update, act, bodyOf: hf.outbox.body },
      { ...needs, mode, cards, justSent, toggle, showMore },
    );
    keepingFocus(() => patch(root, h('div', {}, frame)), focus);
  }

  function toggle(): void {
    collapsedOver.set(collapsedOver.get() ? undefined : needs.writes.map(({ id }) => id));
    update();
  }

  function showMore(): void {
    const firstNew = shownCount + 1;
    shownCount += PAGE_SIZE;
    update(`ol > :nth-child(${firstNew}) h2`);
  }

  async function act(card: Card, action: Action): Promise<void> {
    if (card.busy) return;
    Object.assign(card, { busy: true, actionFailed: false });
    update();
    const actionFailed = await hf.outbox[action](card.write.id).then(
      () => false,
      // Another tab has dealt with it.
      (error) => error?.code !== 'not-found',
    );
    Object.assign(card, { busy: false, asking: undefined, actionFailed });
    update();
  }

  /** When the worker is slow, a page's first status only assumes that all is well. So the outbox itself is asked. */
  async function forgetCollapseIfWell(): Promise<void> {
    const writes = await hf.outbox.list().catch(() => undefined);
    if (writes?.length === 0 && isWell(needs)) collapsedOver.set(undefined);
  }

  function onNeeds(next: Needs): void {
    const seen = new Set(collapsedOver.get());
    const hasJustEnded = next.sessionEnded && !needs.sessionEnded;
    if ((isWell(next) && !isWell(needs)) || hasJustEnded || next.writes.some(({ id }) => !seen.has(id)))
      collapsedOver.set(undefined);
    else if (isWell(next) && collapsedOver.get()) forgetCollapseIfWell();
    if (
      isWell(next) &&
      needs.status.pending &&
      next.status.lastDeliveredAt !== needs.status.lastDeliveredAt
    ) {
      justSent = true;
      setTimeout(() => {
        justSent = false;
        update();
      }, ANNOUNCE_MS);
    }
    needs = next;
    update();
  }

  function onKey(event: Event): void {
    if ((event as KeyboardEvent).key !== 'Escape' || collapsedOver.get()) return;
    event.stopPropagation();
    const asked = cards.filter(({ asking }) => asking);
    for (const card of asked) card.asking = undefined;
    if (asked.length) update();
    else toggle();
  }

  root.addEventListener('keydown', onKey, { signal });
  signal.addEventListener('abort', watchNeeds(hf, onNeeds));
  return () => update();
}
