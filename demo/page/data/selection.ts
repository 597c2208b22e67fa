import { Cell } from './cell.js';

function idInAddress(): number | undefined {
  const id = new URLSearchParams(location.search).get('city') ?? '';
  return /^\d{1,15}$/.test(id) ? Number(id) : undefined;
}

/** The open city is kept in the address, so that a link shares it and Back returns to the one before. */
export const selectedId = new Cell(idInAddress());
addEventListener('popstate', () => selectedId.set(idInAddress()));

export function linkTo(cityId: number): string {
  return new URL(`/?city=${cityId}`, location.href).href;
}

/** For a link to a city. A click that asks for another tab or window is left to the browser. */
export function selectOnClick(cityId: number): (event: MouseEvent) => void {
  return (event) => {
    if (event.metaKey || event.ctrlKey || event.shiftKey) return;
    event.preventDefault();
    select(cityId);
  };
}

export function select(cityId: number): void {
  if (cityId !== selectedId.value) history.pushState(null, '', linkTo(cityId));
  selectedId.set(cityId);
}
