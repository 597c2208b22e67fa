import type { JSX } from 'preact';

export function Credits(): JSX.Element {
  return (
    <footer class="credits">
      <p>
        A demo of Holdfast, the offline request layer. See also{' '}
        <a href="/drop-in/">a plain page with one script tag</a>.
      </p>
      <p>
        Cities from <a href="https://www.geonames.org/">GeoNames</a>, under{' '}
        <a href="https://creativecommons.org/licenses/by/4.0/">CC BY 4.0</a>.
      </p>
    </footer>
  );
}
