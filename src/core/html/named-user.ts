import type { Page } from './scan.js';

/** The script may have been renamed, and another script's tag may have a `data-user` of its own. */
const OUR_ATTRIBUTES = ['data-outbox', 'data-shell', 'data-ignore-no-store'];

/** `next/script` adds its tag in the browser. The page has only its props, as JSON or as JSON in a string. */
const IN_NEXT_PROPS =
  /holdfast\.js(?:(?!\}\]).){0,8000}?,\{?\\?"data-user\\?":(?:\\?"([^"\\]*)\\?"[,}]|(\d+))/;
/** Next may cut its data anywhere, and go on in the next script. */
const NEXT_WRAPPING = /^self\.__next_f\.push\(\[1,"|"\]\)$/g;

function userInNextScript({ tags }: Page): string | undefined {
  const data = tags.map(({ code = '' }) =>
    /^\(?self\.__next_/.test(code) ? code.replace(NEXT_WRAPPING, '') : '',
  );
  const [, text, number] = IN_NEXT_PROPS.exec(data.join('')) ?? [];
  return text ?? number;
}

/** The user that Holdfast's tag in a page names: empty for nobody, and `undefined` without such a tag. */
export function userNamedIn(page: Page): string | undefined {
  const tag = page.tags.find(
    ({ name, attributes }) =>
      name === 'script' &&
      attributes.has('data-user') &&
      (/holdfast/.test(attributes.get('src') ?? '') || OUR_ATTRIBUTES.some((ours) => attributes.has(ours))),
  );
  return tag?.attributes.get('data-user') ?? userInNextScript(page);
}
