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

const userIn = (html) => userNamedIn(scanHtml(html));
const inFlight = (...parts) =>
  parts.map((part) => `<script>self.__next_f.push(${JSON.stringify([1, part])})</script>`).join('');

test('the user is found in the props of next/script, wherever Next has cut them', () => {
  const row = '5:["$","$L2",null,{"src":"/holdfast.js","data-shell":true,"data-user":"ana"}]\n';
  for (let at = 0; at < row.length; at++)
    expect(userIn(inFlight(row.slice(0, at), row.slice(at)))).toBe('ana');
  expect(userIn(inFlight(row.replace('"ana"', '42')))).toBe('42');
  expect(userIn(inFlight(row.replace('ana', '')))).toBe('');
  expect(
    userIn('<script>(self.__next_s=self.__next_s||[]).push(["/holdfast.js",{"data-user":"ana"}])</script>'),
  ).toBe('ana');
});

test("neither another element's props nor a page's text names a user", () => {
  expect(
    userIn(inFlight('[{"src":"/holdfast.js"}],["$","p",null,{"id":"a","data-user":"ben"}]')),
  ).toBeUndefined();
  expect(
    userIn(inFlight(JSON.stringify({ children: '{"src":"/holdfast.js","data-user":"ben"}' }))),
  ).toBeUndefined();
  expect(userIn('<p>{"src":"/holdfast.js","data-user":"ben"}</p>')).toBeUndefined();
});
