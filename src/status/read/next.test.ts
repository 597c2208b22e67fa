import { expect, test } from 'vitest';
import { readDetails } from './details.js';

function formOf(fields) {
  const form = new FormData();
  for (const [name, value] of Object.entries(fields)) form.append(name, value);
  return new Response(form);
}
const read = (body, answer) => readDetails({ url: '/tasks', body, answer, passwordFields: ['kennwort'] });
const shown = async (body) => (await read(body)).fields.map(({ label, value }) => `${label}: ${value}`);

test("what was typed is shown without React's fields, the action's state, or a password", async () => {
  const typed = { title: '$5 of paint', kennwort: 'sesame' };
  const react = { $ACTION_REF_1: '', '$ACTION_1:0': '{"id":"60ab"}', $ACTION_KEY: 'k1' };
  const called = Object.entries({ ...react, ...typed }).map(([name, value]) => [`_1_${name}`, value]);
  const list = '[{"error":"An earlier one"},"$K1"]';
  expect(await shown(formOf({ ...Object.fromEntries(called), 0: list }))).toEqual(['Title: $5 of paint']);
  expect(await shown(formOf({ ...react, ...typed }))).toEqual(['Title: $5 of paint']);
});

test("a call's arguments are shown without React's notation", async () => {
  const list = [{ title: '$$5 of paint', due: '$D2026-01-02T00:00:00.000Z', note: '$undefined' }];
  expect(await shown(new Response(JSON.stringify(list)))).toEqual([
    'Title: $5 of paint',
    'Due: 2026-01-02T00:00:00.000Z',
  ]);
});

test("another app's form keeps its numbered fields", async () => {
  expect(await shown(formOf({ 0: '[1]', '1_name': 'Ana', city: '$5' }))).toEqual([
    '0: [1]',
    '1 name: Ana',
    'City: $5',
  ]);
});

test("the reason is what the action returned, without the page's data beside it", async () => {
  const text = '0:{"a":"$@1","f":["page"]}\n1:{"errors":{"title":["Too short"]},"state":"$T0:0"}\n';
  const details = await read(
    undefined,
    new Response(text, { headers: { 'Content-Type': 'text/x-component' } }),
  );
  expect(details.problems).toEqual([{ field: 'Title', text: 'Too short' }]);
  expect(details.answer).toBe('errors.title: Too short');
});
