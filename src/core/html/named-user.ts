import type { Page } from './scan.js';

/** The script may have been renamed, and another script's tag may have a `data-user` of its own. */
const OUR_ATTRIBUTES = ['data-outbox', 'data-shell', 'data-ignore-no-store'];

/** The user that Holdfast's tag in a page names: empty for nobody, and `undefined` without such a tag. */
export function userNamedIn({ tags }: Page): string | undefined {
  const tag = tags.find(
    ({ name, attributes }) =>
      name === 'script' &&
      attributes.has('data-user') &&
      (/holdfast/.test(attributes.get('src') ?? '') || OUR_ATTRIBUTES.some((ours) => attributes.has(ours))),
  );
  return tag?.attributes.get('data-user');
}
