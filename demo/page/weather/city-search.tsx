import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { City } from '../../shared/model.js';
import { api, explain } from '../data/api.js';
import { select } from '../data/selection.js';
import { Icon } from '../frame/icon.js';

const TYPING_PAUSE_MS = 200;

interface Matches {
  cities: City[];
  remark?: string;
}

function useMatches(name: string): Matches {
  const [found, setFound] = useState<Matches & { name: string }>();
  useEffect(() => {
    if (name.length < 2) return;
    const typing = new AbortController();
    const timer = setTimeout(async () => {
      const matches = await api.get<City[]>('/api/cities', { query: { name }, signal: typing.signal }).then(
        ({ data }) => ({ cities: data, remark: data.length ? undefined : `No city matches “${name}”.` }),
        (error: Error) => ({ cities: [], remark: explain(error) }),
      );
      if (!typing.signal.aborted) setFound({ ...matches, name });
    }, TYPING_PAUSE_MS);
    return () => {
      clearTimeout(timer);
      typing.abort();
    };
  }, [name]);
  if (name.length < 2) return { cities: [] };
  return found?.name === name ? found : { cities: [], remark: 'Searching…' };
}

/** A combobox as the ARIA Authoring Practices describe it: focus stays in the field, and arrows move the choice. */
export function CitySearch(): JSX.Element {
  const [text, setText] = useState('');
  const [focused, setFocused] = useState(false);
  const [active, setActive] = useState(0);
  const { cities, remark } = useMatches(focused ? text.trim() : '');

  function type(value: string): void {
    setText(value);
    setActive(0);
  }

  function pick(city: City | undefined): void {
    if (!city) return;
    select(city.id);
    type('');
  }

  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && cities.length) {
      event.preventDefault();
      setActive((active + step + cities.length) % cities.length);
    }
    if (event.key === 'Enter' && !event.isComposing) pick(cities[active]);
    if (event.key === 'Escape') type('');
  }

  return (
    <search class="search">
      <Icon name="search" />
      <input
        type="text"
        role="combobox"
        aria-label="Search for a city"
        aria-autocomplete="list"
        aria-controls="matches"
        aria-expanded={cities.length > 0}
        aria-activedescendant={cities[active] && `match-${active}`}
        placeholder="Search for a city"
        autocomplete="off"
        maxLength={100}
        value={text}
        onInput={(event) => type(event.currentTarget.value)}
        onKeyDown={onKeyDown}
        onFocus={() => setFocused(true)}
        onBlur={() => setFocused(false)}
      />
      <div id="matches" class="matches" role="listbox" aria-label="Cities" hidden={!cities.length}>
        {cities.map((city, index) => (
          <div
            key={city.id}
            id={`match-${index}`}
            role="option"
            tabIndex={-1}
            aria-selected={index === active}
            onMouseDown={(event) => {
              // A click would come after the field's blur, which closes the list.
              event.preventDefault();
              pick(city);
            }}
          >
            {city.name} <span class="quiet">{city.region}</span>
          </div>
        ))}
      </div>
      <div role="status">{remark && <p class="matches quiet">{remark}</p>}</div>
    </search>
  );
}
