import { render } from 'preact';
import { App } from './app.js';
import { followChanges } from './data/follow-changes.js';
import { startSession } from './data/session.js';

await startSession();
followChanges();
render(<App />, document.getElementById('app') as HTMLElement);
