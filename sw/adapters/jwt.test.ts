import fc from 'fast-check';
import { expect, test } from 'vitest';
import { jwt, userInToken } from './jwt.js';

const part = (text: string | Buffer) => Buffer.from(text).toString('base64url');
const HEAD = part('{"alg":"HS256","typ":"JWT"}');
const bearer = (claims: unknown, signature = 'c2ln') =>
  `Bearer ${HEAD}.${part(JSON.stringify(claims))}.${signature}`;
const check = (property) => fc.assert(property, { seed: 1, numRuns: 300 });

const name = fc.string({ unit: 'binary', minLength: 1 });
const others = fc.dictionary(
  fc.constantFrom('exp', 'iat', 'jti', 'aud', 'role', 'é'),
  fc.jsonValue({ maxDepth: 2 }),
);

test('a token names its issuer and subject, and says when it was issued', () => {
  expect(userInToken(bearer({ iss: 'https://id.test', sub: 'zoë', iat: 7 }))).toEqual({
    id: 'jwt:["https://id.test","zoë"]',
    issuedAt: 7,
  });
  expect(userInToken(bearer({ sub: 42 }, '').replace('Bearer', 'bearer'))?.id).toBe('jwt:["","42"]');
});

test('no other claim, and no signature, changes the user', () => {
  check(
    fc.property(name, name, others, fc.uint8Array(), (iss, sub, rest, signature) => {
      const { id } = userInToken(bearer({ iss, sub }));
      expect(userInToken(bearer({ ...rest, sub, iss }, part(Buffer.from(signature)))).id).toBe(id);
    }),
  );
});

test('two tokens are one user only if both issuer and subject are equal', () => {
  const awkward = fc.string({
    unit: fc.constantFrom('a', '"', ',', '\\', '\ud800', '\ufffd'),
    minLength: 1,
    maxLength: 2,
  });
  const pair = fc.record({ iss: awkward, sub: awkward });
  check(
    fc.property(pair, pair, (one, other) => {
      const isSame = one.iss === other.iss && one.sub === other.sub;
      expect(userInToken(bearer(one)).id === userInToken(bearer(other)).id).toBe(isSame);
    }),
  );
});

test.each([
  ['an opaque token', 'Bearer 2YotnFZFEjr1zCsicMWpAA'],
  ['an opaque token with dots', 'Bearer ya29.a0Af.H6SM'],
  ['another scheme', bearer({ sub: 'a' }).replace('Bearer', 'Basic')],
  ['an encrypted token', `${bearer({ sub: 'a' })}.aXY.dGFn`],
  ['a header with no algorithm', `Bearer ${part('{}')}.${part('{"sub":"a"}')}.c2ln`],
  ['no subject', bearer({ iss: 'supabase', role: 'anon' })],
  ['an empty subject', bearer({ sub: '' })],
  ['a subject that is an object', bearer({ sub: { id: 1 } })],
  ['a number that JSON rounds', `Bearer ${HEAD}.${part('{"sub":9007199254740993}')}.c2ln`],
  ['an issuer that is no string', bearer({ iss: 1, sub: 'a' })],
  ['claims that are no object', bearer(null)],
  ['claims that are not UTF-8', `Bearer ${HEAD}.${part(Buffer.from('{"sub":"\xff"}', 'latin1'))}.c2ln`],
  ['a token past the limit', bearer({ sub: 'a', padding: 'x'.repeat(32_768) })],
])('%s names no user', (_what, authorization) => {
  expect(userInToken(authorization)).toBeUndefined();
});

test('a token that is cut short names no user, or still its own', () => {
  check(
    fc.property(name, others, fc.nat(), (sub, rest, cut) => {
      const whole = bearer({ ...rest, sub });
      expect([undefined, userInToken(whole).id]).toContain(
        userInToken(whole.slice(0, cut % whole.length))?.id,
      );
    }),
  );
});

test('any bytes in place of the claims give a user or nothing, and never an error', () => {
  const claims = fc.oneof(fc.uint8Array().map(Buffer.from), fc.json());
  check(
    fc.property(claims, fc.string(), (bytes, text) => {
      for (const authorization of [`Bearer ${HEAD}.${part(bytes)}.`, text])
        expect(userInToken(authorization)?.id ?? 'jwt:').toMatch(/^jwt:/);
    }),
  );
});

test('an option is refused by name', () => {
  expect(() => jwt({ verify: true })).toThrow(/jwt\.verify/);
});
