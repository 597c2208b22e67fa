import { expect, test } from 'vitest';
import { applyWrite } from './apply-write.js';

const at = (path) => `http://127.0.0.1/api/me/${path}`;
const apply = (list, data, ...writes) =>
  writes.reduce(
    (sum, [method, path, json]) => applyWrite(sum, { method, url: at(path), json }, new URL(at(list))),
    data,
  );

test('a note whose answer was lost shows once, with its later edit', () => {
  const create = ['POST', 'notes', { id: 'tmp-1', text: 'Calm', writtenAt: 5 }];
  const edit = ['PATCH', 'notes/tmp-1', { text: 'Windy' }];
  expect(apply('notes', [{ id: 'real', text: 'Calm', writtenAt: 5 }], create, edit)).toEqual([
    { id: 'tmp-1', text: 'Windy', writtenAt: 5, pending: true },
  ]);
});

test('favourites are added and removed by their whole id, and other lists are left alone', () => {
  const writes = [
    ['DELETE', 'favourites/1'],
    ['PUT', 'favourites/2', { id: 2 }],
    ['DELETE', 'notes/11'],
  ];
  expect(apply('favourites', [{ id: 1 }, { id: 11 }], ...writes)).toEqual([
    { id: 11 },
    { id: 2, pending: true },
  ]);
});
