import type { Forecast } from '../../shared/model.js';
import { type Resource, usePolling, useResource } from '../data/resources.js';

const POLL_MS = 60_000;

export function useForecast(cityId: number): Resource<Forecast> {
  const path = `/api/forecast/${cityId}`;
  const resource = useResource<Forecast>(path);
  usePolling(path, POLL_MS);
  return resource;
}
