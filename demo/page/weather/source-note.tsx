import type { JSX } from 'preact';
import type { Forecast } from '../../shared/model.js';

export const SOURCE_NAMES: Record<Forecast['source'], string> = {
  historical: 'Historical, 2012',
  simulated: 'Simulated',
  'open-meteo': 'Open-Meteo',
};

export function SourceNote({ source }: Pick<Forecast, 'source'>): JSX.Element {
  return (
    <p class="source quiet">
      {source === 'historical' && (
        <>
          <b>Historical, not a forecast.</b> The days are{' '}
          <a href="https://www.ncdc.noaa.gov/cdo-web/">NOAA</a>'s record of these dates in 2012. The hours are
          simulated from them.
        </>
      )}
      {source === 'simulated' && (
        <>
          <b>Simulated, not a forecast.</b> For real weather, run <code>npm start -- --live</code>.
        </>
      )}
      {source === 'open-meteo' && (
        <>
          Weather data by <a href="https://open-meteo.com/">Open-Meteo.com</a>, under{' '}
          <a href="https://creativecommons.org/licenses/by/4.0/">CC BY 4.0</a>. Free for non-commercial use.
        </>
      )}
    </p>
  );
}
