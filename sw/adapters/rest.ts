import type { Adapter, AdapterRequest } from '../../src/core/adapter.js';
import { fields, isObject, optional, text } from '../../src/core/config/check.js';
import type { Extension } from '../../src/core/extension.js';
import type { JsonAnswer, RecordProtocol } from '../../src/core/records.js';
import { records } from '../add-ons/records.js';
import { idFrom } from './record-values.js';
import {
  keyOf,
  listPathOf,
  packList,
  recordPathOf,
  unpackList,
  valueAt,
  withValueAt,
} from './rest-envelope.js';
import { type Layout, type LayoutOptions, layoutOf } from './rest-layout.js';
import { addressOf, queriesOf } from './rest-url.js';
import { appliedChange, bodyOf, intendedChange, isRecordWrite, sentPathOf } from './rest-write.js';

export type RestOptions = LayoutOptions;

function answerOf(json: unknown, status = 200): JsonAnswer {
  return { status, headers: new Headers({ 'content-type': 'application/json' }), json };
}

function claims(request: AdapterRequest): boolean {
  return !request.navigation && (request.method === 'GET' || isRecordWrite(request));
}

function protocolOf(options: RestOptions): RecordProtocol {
  const layoutFor = ({ collection }: { collection: string }): Layout =>
    layoutOf(addressOf(collection).last, options);

  return {
    changes(request, temporaryId, answer) {
      const change = intendedChange(request, temporaryId(0), options);
      return [answer && change.kind !== 'delete' ? appliedChange(change, answer, layoutFor(change)) : change];
    },
    queries: ({ url }) => queriesOf(url, options.idField ?? 'id'),
    unpack(query, answer) {
      const layout = layoutFor(query);
      if (!query.single) return unpackList(answer, layout);
      const record = valueAt(answer.json, recordPathOf(answer.json, layout));
      const isList = listPathOf(answer.json, layoutOf(`${query.ids?.[0]}`, options));
      return isObject(record) && !isList ? { records: [record], key: keyOf(record, layout) } : undefined;
    },
    pack(query, listing, like) {
      const layout = layoutFor(query);
      if (!query.single) return packList(listing, like ?? answerOf([]), layout);
      const [record] = listing.records;
      if (!record) return answerOf({ message: 'Not found' }, 404);
      return {
        ...(like ?? answerOf({})),
        json: withValueAt(like?.json, recordPathOf(like?.json, layout), record),
      };
    },
    receipt(request, { records: [record], key }, like) {
      const change = intendedChange(request, '', options);
      const layout = layoutFor(change);
      // The last segment of `/api/settings` is no id.
      const id = /\d/.test(`${change.id}`) ? { [key ?? change.key]: idFrom(`${change.id}`) } : {};
      // A server that is sent `{ data }` answers that way, and one that is sent `{ post }` need not.
      const isInData = !like && sentPathOf(bodyOf(request), layout).join() === 'data';
      const path = isInData ? ['data'] : recordPathOf(like?.json, layout);
      return answerOf(withValueAt({}, path, { ...id, ...record }), change.kind === 'create' ? 201 : 200);
    },
  };
}

/**
 * The adapter for JSON collections at `/things` and `/things/:id`. Offline, a write is answered with its record, and
 * shows in every later read.
 *
 * @example
 * createWorker({ routes: [{ match: '/api/', cache: 'network-first', outbox: true }], use: [rest()] }).listen();
 */
export function rest(options: RestOptions = {}): Extension {
  const name = optional(text);
  const checked = fields(options, 'rest', {
    idField: name,
    listField: name,
    totalField: name,
    recordField: name,
  });
  const adapter: Adapter = { name: 'rest', guesses: true, claims, records: protocolOf(checked) };
  return { adapter, brings: [records()] };
}
