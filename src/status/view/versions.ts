import { type Child, h } from '../../ui/dom.js';
import type { Difference } from '../read/versions.js';
import { textBox, type View } from './parts.js';

function row({ say }: View, { name, mine, theirs }: Difference): Child {
  const label = name || say('text');
  const side = (word: 'mine' | 'theirs' | 'either', value: string): Child =>
    h(
      'dd',
      { part: word },
      h('small', {}, say(word)),
      textBox(value || say('empty'), `${label}: ${say(word)}`),
    );
  const sides =
    mine === theirs
      ? [side('either', theirs)]
      : [mine !== undefined && side('mine', mine), side('theirs', theirs)];
  return h('div', {}, h('dt', {}, label), ...sides);
}

/** The person's version and the other one, field by field. */
export function versions(view: View, differences: Difference[]): Child {
  return (
    differences.length > 0 &&
    h(
      'dl',
      { class: 'versions', part: 'versions' },
      ...differences.map((difference) => row(view, difference)),
    )
  );
}
