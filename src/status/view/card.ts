import { type Child, h } from '../../ui/dom.js';
import type { Action, Card } from '../card-state.js';
import { explain } from '../explain.js';
import type { Details } from '../read/details.js';
import { entered, uploadedFile } from './entered.js';
import { button, textBox, type View } from './parts.js';
import { versions } from './versions.js';

/** An answer up to this long is its own summary. */
const SHORT_ANSWER = 200;

function problems({ problems, answer }: Details): Child {
  const shown = problems.length || answer.length > SHORT_ANSWER ? problems : [{ text: answer }];
  return (
    !!shown[0]?.text &&
    h(
      'ul',
      { class: 'problems', part: 'problems' },
      ...shown.map(({ field, text }) =>
        h('li', { dir: 'auto' }, !!field && h('b', {}, `${field}: `), h('span', {}, text)),
      ),
    )
  );
}

function fullAnswer({ say }: View, { problems, answer }: Details): Child {
  const saysMore = problems.length ? answer !== problems[0]?.text : answer.length > SHORT_ANSWER;
  return (
    !!answer &&
    saysMore &&
    h(
      'details',
      { 'data-key': 'answer', part: 'answer' },
      h('summary', {}, say('answer')),
      textBox(answer, say('answer')),
    )
  );
}

const differencesOf = ({ details }: Card): Details['differences'] =>
  typeof details === 'object' ? details.differences : undefined;

function actions({ say, update, act }: View, card: Card, id: string): Child {
  const { why, warning } = explain(card.write);
  const { asking } = card;
  // The focus goes to Cancel, so that pressing Enter twice destroys nothing.
  function ask(action: Action | undefined): void {
    card.asking = action;
    update(`#${id} [data-key=${action ? 'cancel' : asking}]`);
  }
  const control = (key: string, label: string, onclick: () => void, describedBy: string): Child =>
    button(label, onclick, {
      'data-key': key,
      'aria-describedby': `${id}-${describedBy}`,
      'aria-disabled': card.busy ? 'true' : undefined,
    });

  if (!asking && differencesOf(card)) {
    const keepMine = say(card.write.method === 'DELETE' ? 'deleteAnyway' : 'keepMine');
    return h(
      'div',
      { class: 'actions' },
      control('keepMine', keepMine, () => act(card, 'keepMine'), 'title'),
      control('discard', say('keepTheirs'), () => ask('discard'), 'title'),
    );
  }
  if (!asking) {
    const retry = (): void => (warning ? ask('retry') : act(card, 'retry'));
    return h(
      'div',
      { class: 'actions' },
      why !== 'unreadable' && control('retry', say('retry'), retry, 'title'),
      control('discard', say('discard'), () => ask('discard'), 'title'),
    );
  }
  const isRetry = asking === 'retry';
  return h(
    'div',
    { class: 'actions' },
    h('p', { id: `${id}-question` }, say(isRetry && warning ? warning : 'askDiscard')),
    control('cancel', say('cancel'), () => ask(undefined), 'question'),
    control('yes', say(isRetry ? 'confirmRetry' : 'confirmDiscard'), () => act(card, asking), 'question'),
  );
}

/** One write that needs the person: why, what the server said, what they entered, and what they can do. */
export function drawCard(view: View, card: Card): Child {
  const { say } = view;
  const { write, details } = card;
  const id = `write-${write.id.replace(/\W/g, '')}`;
  const read = typeof details === 'object' && details;
  const differences = differencesOf(card);
  const choice = write.method === 'DELETE' ? 'changedBeforeDelete' : 'changedMeanwhile';
  return h(
    'li',
    { id, 'data-key': write.id, part: 'change' },
    h('h2', { id: `${id}-title`, tabindex: -1 }, say('change', { time: write.createdAt })),
    h(
      'p',
      {},
      `${say(differences ? choice : explain(write).why)} `,
      !!write.page?.startsWith(`${location.origin}/`) && h('a', { href: write.page }, say('openPage')),
    ),
    differences ? versions(view, differences) : read && problems(read),
    read && entered(view, card, read, !differences?.[0]?.mine),
    uploadedFile(view, card),
    read && !differences && fullAnswer(view, read),
    details === 'unavailable' && h('p', { 'data-key': 'unavailable' }, say('unavailable')),
    actions(view, card, id),
    h('small', { 'aria-live': 'polite' }, card.actionFailed && say('actionFailed')),
  );
}
