import { expect, test } from 'vitest';
import { userNamedIn } from './named-user.js';
import { scanHtml } from './scan.js';

test.each([
  ['<script src="/holdfast.js" data-user="42"></script>', '42'],
  ["<SCRIPT\n data-user = '4 2' src=/holdfast.js>", '4 2'],
  ['<script src=/offline.js data-shell data-user=42>', '42'],
  ['<script data-shell data-user="">', ''],
  ['<script data-shell data-user="o&#x27;b&#38;c&amp;d">', "o'b&c&d"],
  [`<script data-shell data-config='{"a":"> data-user=1"}' data-user="2">`, '2'],
  ['<script src="/chat.js" data-user="1"></script><script src="/holdfast.js" data-user="2">', '2'],
  ['<!-- <script data-shell data-user="1"> --><p data-shell data-user="1">', undefined],
])('%s names %j', (html, user) => {
  expect(userNamedIn(scanHtml(html))).toBe(user);
});
