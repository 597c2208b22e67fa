import type { Page } from '@playwright/test';

// A profile is all that an origin has in IndexedDB and Cache Storage, as JSON. No code of Holdfast reads or writes it.

const ORIGIN = 'https://fixture.test';

async function dump() {
  const done = (request) =>
    new Promise((resolve, reject) => {
      request.onsuccess = () => resolve(request.result);
      request.onerror = () => reject(request.error);
    });

  const databases = {};
  for (const { name, version } of await indexedDB.databases()) {
    const database = await done(indexedDB.open(name));
    databases[name] = { version, stores: {} };
    for (const storeName of database.objectStoreNames) {
      const store = database.transaction(storeName).objectStore(storeName);
      const { keyPath, autoIncrement } = store;
      const indexes = Array.from(store.indexNames, (index) => {
        const { name, keyPath, unique, multiEntry } = store.index(index);
        return { name, keyPath, unique, multiEntry };
      });
      const [keys, values] = await Promise.all([done(store.getAllKeys()), done(store.getAll())]);
      const records = values.map((value, at) => (keyPath === null ? { key: keys[at], value } : { value }));
      databases[name].stores[storeName] = { keyPath, autoIncrement, indexes, records };
    }
    database.close();
  }

  const files = {};
  for (const name of await caches.keys()) {
    const cache = await caches.open(name);
    files[name] = [];
    for (const { url } of await cache.keys()) {
      const response = await cache.match(url);
      // The library itself would be nearly all of the profile, so the site's own copy takes its place.
      const text = url.endsWith('/holdfast.js') ? null : await response.text();
      files[name].push({ url, status: response.status, headers: [...response.headers], text });
    }
  }

  function encode(_key, value) {
    if (typeof value === 'number' && !Number.isFinite(value)) return { $type: 'Number', data: `${value}` };
    const type = value?.constructor.name;
    if (typeof value !== 'object' || !value || type === 'Object' || type === 'Array') return value;
    if (type === 'ArrayBuffer')
      return { $type: type, data: btoa(String.fromCharCode(...new Uint8Array(value))) };
    if (ArrayBuffer.isView(value)) return { $type: type, data: value.buffer };
    if (type === 'Map' || type === 'Set') return { $type: type, data: [...value] };
    throw new Error(`A profile cannot hold a ${type}.`);
  }
  return JSON.stringify({ madeAt: Date.now(), databases, caches: files }, encode, 1);
}

async function restore(json: string) {
  const { madeAt } = JSON.parse(json);
  const ageMs = Date.now() - madeAt;
  const profile = JSON.parse(json, (_key, value) => {
    // Every time moves on by the profile's age, so that nothing in it has expired.
    if (typeof value === 'number' && Math.abs(value - madeAt) < 1e11) return value + ageMs;
    if (!value?.$type) return value;
    if (value.$type === 'Number') return Number(value.data);
    if (value.$type !== 'ArrayBuffer') return new globalThis[value.$type](value.data);
    return Uint8Array.from(atob(value.data), (byte) => byte.charCodeAt(0)).buffer;
  });

  for (const [name, { version, stores }] of Object.entries(profile.databases)) {
    const request = indexedDB.open(name, version);
    request.onupgradeneeded = () => {
      for (const [storeName, { indexes, records, ...options }] of Object.entries(stores)) {
        const store = request.result.createObjectStore(storeName, options);
        for (const index of indexes) store.createIndex(index.name, index.keyPath, index);
        for (const { key, value } of records) store.add(value, key);
      }
    };
    await new Promise((resolve, reject) => {
      request.onsuccess = () => resolve(request.result.close());
      request.onerror = () => reject(request.error);
    });
  }

  for (const [name, files] of Object.entries(profile.caches)) {
    const cache = await caches.open(name);
    for (const { url, text, ...init } of files)
      await cache.put(url, new Response(text ?? (await (await fetch(url)).text()), init));
  }
}

export async function dumpProfile(page: Page) {
  return `${(await page.evaluate(dump)).replaceAll(new URL(page.url()).origin, ORIGIN)}\n`;
}

export function restoreProfile(page: Page, json: string) {
  return page.evaluate(restore, json.replaceAll(ORIGIN, new URL(page.url()).origin));
}
