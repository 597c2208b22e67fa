import type { JSX } from 'preact';
import { DEFAULT_CITIES } from '../shared/default-cities.js';
import type { City, Pending, Preferences } from '../shared/model.js';
import { FAVOURITES, PREFERENCES } from '../shared/paths.js';
import { useCell } from './data/cell.js';
import { useResource } from './data/resources.js';
import { selectedId } from './data/selection.js';
import { user } from './data/session.js';
import { Banners } from './frame/banners.js';
import { Credits } from './frame/credits.js';
import { Header } from './frame/header.js';
import { Toast } from './frame/toast.js';
import { NetworkPanel } from './network/network-panel.js';
import { CityCard } from './weather/city-card.js';
import { CityDetail } from './weather/city-detail.js';

export function App(): JSX.Element {
  const who = useCell(user);
  const unit = useResource<Preferences>(PREFERENCES).answer?.data.unit ?? 'celsius';
  const { answer, error } = useResource<Pending<City>[]>(FAVOURITES);
  const favourites = answer?.data ?? (error ? DEFAULT_CITIES[who] : []);
  const openId = useCell(selectedId) ?? favourites[0]?.id;

  return (
    <>
      <Header unit={unit} />
      <main>
        <Banners needsLogin={error?.status === 401} />
        <section class="cities" aria-label="Favourite cities">
          {favourites.map((city) => (
            <CityCard key={city.id} city={city} unit={unit} open={city.id === openId} />
          ))}
          {answer && !favourites.length && (
            <p class="empty">No favourites yet. Search for a city, then press its star to keep it here.</p>
          )}
        </section>
        {openId !== undefined && (
          <CityDetail
            key={who}
            id={openId}
            unit={unit}
            favourite={favourites.find(({ id }) => id === openId)}
          />
        )}
      </main>
      <NetworkPanel />
      <Credits />
      <Toast />
    </>
  );
}
