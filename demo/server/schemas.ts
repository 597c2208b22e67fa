import * as v from 'valibot';

export function words(maxLength: number) {
  return v.pipe(
    v.string('must be text'),
    v.trim(),
    v.nonEmpty('must not be empty'),
    v.maxLength(maxLength, `must be at most ${maxLength} characters`),
  );
}

export const cityId = v.pipe(v.number('must be a number'), v.safeInteger(), v.minValue(1));

export const city = v.object({ id: cityId, name: words(200), region: v.pipe(v.string(), v.maxLength(200)) });
