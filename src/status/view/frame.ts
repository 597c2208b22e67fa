import { type Child, h } from '../../ui/dom.js';
import type { Card } from '../card-state.js';
import type { Needs } from '../watch-needs.js';
import { drawCard } from './card.js';
import { button, type View } from './parts.js';
import { drawUploads } from './uploads.js';

export interface Frame extends Needs {
  mode: 'quiet' | 'collapsed' | 'open';
  cards: Card[];
  /** The last waiting write has just been delivered, which a screen reader is told. */
  justSent: boolean;
  toggle(): void;
  showMore(): void;
}

const needsCount = ({ status, writes }: Needs): number =>
  status.failed + writes.filter(({ state, reason }) => state === 'paused' && reason === 'no-owner').length;

/** The live region. It stays in the page while it is empty, or screen readers would miss its first words. */
function summary({ say }: View, frame: Frame): Child {
  const { connection, pending } = frame.status;
  const count = needsCount(frame);
  const mustSignIn = frame.sessionEnded || frame.writes.some(({ reason }) => reason === 'unauthorized');
  const sentence = (key: string, text: string | false, live?: string): Child =>
    text && h('span', { 'data-key': key, 'aria-live': live }, `${text} `);
  return h(
    'p',
    { role: 'status', 'aria-live': 'polite', part: 'summary', class: frame.mode === 'open' ? '' : 'unseen' },
    sentence('connection', connection !== 'online' && say(connection)),
    // A queue that drains is not counted down aloud.
    sentence(
      'waiting',
      pending > 0 && say('waiting', { count: pending }),
      connection === 'online' ? 'off' : undefined,
    ),
    sentence('sign-in', mustSignIn && say('signIn')),
    sentence('needs', count > 0 && say('needsYou', { count })),
    sentence('sent', frame.justSent && frame.mode === 'quiet' && say('allSent')),
  );
}

function toggle({ say, lang }: View, { status, mode, toggle, sessionEnded }: Frame): Child {
  const { connection, pending, failed } = status;
  const attributes = { class: 'toggle', part: 'button toggle', 'aria-expanded': `${mode === 'open'}` };
  if (mode === 'open') return button(say('hide'), toggle, attributes);
  const count = pending + failed;
  const state = sessionEnded ? say('signInButton') : connection !== 'online' && say(`${connection}Badge`);
  const badge = (!count && state) || count.toLocaleString(lang);
  return button(badge, toggle, {
    ...attributes,
    'aria-label': `${badge}: ${say('show')}`,
    title: say('show'),
  });
}

export function drawFrame(view: View, frame: Frame): HTMLElement {
  const { mode, cards, writes, status } = frame;
  const isQuiet = mode === 'quiet';
  // An installed app has no button of its own to reload with.
  const signIn =
    mode === 'open' && !!frame.sessionEnded && button(view.say('signInButton'), () => location.reload());
  return h(
    'section',
    {
      class: `${mode}${status.failed || writes.length ? ' needs' : ''}`,
      part: isQuiet ? undefined : 'panel',
      lang: view.lang,
      'aria-label': isQuiet ? undefined : view.say('title'),
    },
    h('div', { class: 'bar' }, summary(view, frame), signIn, !isQuiet && toggle(view, frame)),
    mode === 'open' && drawUploads(view, frame.uploads),
    cards.length > 0 &&
      h(
        'div',
        { class: 'changes' },
        h('ol', {}, ...cards.map((card) => drawCard(view, card))),
        writes.length > cards.length && button(view.say('more'), frame.showMore, { class: 'more' }),
      ),
  );
}
