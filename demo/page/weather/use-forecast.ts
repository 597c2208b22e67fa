import type { Forecast } from '../../shared/model.js';
import { forecastPath } from '../../shared/paths.js';
import { type Resource, usePolling, useResource } from '../data/resources.js';

const POLL_MS = 60_000;

export function useForecast(cityId: number): Resource<Forecast> {
  const path = forecastPath(cityId);
  const resource = useResource<Forecast>(path);
  usePolling(path, POLL_MS);
  return resource;
}
