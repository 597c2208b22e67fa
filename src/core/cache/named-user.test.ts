import { expect, test } from 'vitest';
import { userNamedIn } from './named-user.js';

test.each([
  ['<script src="/holdfast.js" data-user="42"></script>', '42'],
  ["<SCRIPT\n data-user = '4 2' src=/holdfast.js>", '4 2'],
  ['<script src=/holdfast.js data-user=42>', '42'],
  ['<script data-user="">', ''],
  ['<script data-user="o&#x27;b&#38;c&amp;d&other;">', "o'b&c&d&other;"],
  [`<script data-config='{"a":"> data-user=1"}' data-user="2">`, '2'],
  ['<script src="/a.js"></script><p data-user="1"><script data-user="2">', '2'],
  ['<script data-user-id="1"></script><p data-user="1">', undefined],
])('%s names %j', (html, user) => {
  expect(userNamedIn(html)).toBe(user);
});
