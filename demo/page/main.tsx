import { mountInspector } from 'holdfast-sw/devtools';
import { showStatus } from 'holdfast-sw/status';
import { render } from 'preact';
import { App } from './app.js';
import { followChanges } from './data/follow-changes.js';
import { hf } from './data/holdfast.js';
import { followSavedCities } from './data/saved-cities.js';
import { startSession } from './data/session.js';

// First, so that it sees every request. An app of your own would import it in development only.
if (hf) mountInspector(hf);
await startSession();
followChanges();
if (hf) {
  followSavedCities(hf);
  showStatus(hf);
}
render(<App />, document.getElementById('app') as HTMLElement);
