import type { JSX } from 'preact';
import type { Unit } from '../../shared/model.js';
import { explain } from '../data/api.js';
import { useCell } from '../data/cell.js';
import { setUnit } from '../data/changes.js';
import { signIn, user } from '../data/session.js';
import { CitySearch } from '../weather/city-search.js';
import { Segmented } from './segmented.js';
import { say, sayError } from './toast.js';

export function Header({ unit }: { unit: Unit }): JSX.Element {
  return (
    <header class="masthead">
      <h1>
        <img src="/icon.svg" alt="" width="32" height="32" /> Holdfast Weather
      </h1>
      <a class="to-network" href="#network">
        Network
      </a>
      <CitySearch />
      <Segmented
        label="Temperature unit"
        options={{ celsius: '°C', fahrenheit: '°F' }}
        value={unit}
        onPick={(picked) => setUnit(picked).catch(sayError)}
      />
      <Segmented
        label="Demo user"
        options={{ hiker: 'Hiker', sailor: 'Sailor' }}
        value={useCell(user)}
        onPick={(picked) => signIn(picked).catch((error) => say(`Could not sign in. ${explain(error)}`))}
      />
    </header>
  );
}
