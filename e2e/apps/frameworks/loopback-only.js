// Loaded into dev servers, some of which ask npm's registry for their latest version.
const { fetch } = globalThis;

globalThis.fetch = async (input, init) => {
  const { hostname, protocol } = new URL(input.url ?? input);
  if (protocol.startsWith('http') && !['127.0.0.1', 'localhost', '[::1]'].includes(hostname))
    throw new TypeError('The tests reach only loopback.');
  return fetch(input, init);
};
