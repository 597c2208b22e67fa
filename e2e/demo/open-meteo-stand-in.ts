import type { Router } from 'express';

const bergen = {
  id: 3161732,
  name: 'Bergen',
  latitude: 60.39,
  longitude: 5.32,
  admin1: 'Vestland',
  country: 'Norway',
};

/** Answers in the shape that Open-Meteo documents: the series that were asked for, parallel to `time`, with gaps. */
export function standInForOpenMeteo(app: Router) {
  const value = (name: string) => (name === 'weather_code' ? 81 : name === 'is_day' ? 1 : 12.3);
  const series = (names: string, time: string[]) => ({
    time,
    ...Object.fromEntries(
      names.split(',').map((name) => [name, time.map((_, index) => (index % 20 === 6 ? null : value(name)))]),
    ),
  });
  const stamp = (hours: number) => new Date(Date.UTC(2030, 0, 1, hours)).toISOString();

  app.get('/v1/search', ({ query }, response) =>
    response.json(bergen.name.startsWith(query.name) ? { results: [bergen] } : {}),
  );
  app.get('/v1/get', ({ query }, response) =>
    query.id === '1'
      ? response.status(400).json({ error: true, reason: 'Not found' })
      : response.json({ ...bergen, id: Number(query.id) }),
  );
  app.get('/v1/forecast', ({ query }, response) =>
    response.json({
      generationtime_ms: Math.random(),
      current: {
        time: '2030-01-01T09:45',
        ...Object.fromEntries(query.current.split(',').map((name) => [name, value(name)])),
      },
      hourly: series(
        query.hourly,
        Array.from({ length: 168 }, (_, hour) => stamp(hour).slice(0, 16)),
      ),
      daily: series(
        query.daily,
        Array.from({ length: 7 }, (_, day) => stamp(24 * day).slice(0, 10)),
      ),
    }),
  );
}
