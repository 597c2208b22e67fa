import { fileURLToPath } from 'node:url';
import { createApp } from './app.js';
import { listen } from './listen.js';
import { readSettings, USAGE } from './settings.js';
import { openStore } from './store.js';
import { bundledWeather } from './weather/bundled.js';
import { openMeteo } from './weather/open-meteo.js';

/** This file runs as demo/dist/server/main.js. */
function beside(path: string): string {
  return fileURLToPath(new URL(path, import.meta.url));
}

async function main(): Promise<void> {
  const { help, live, port, dataDir, openMeteoUrl } = readSettings(process.argv.slice(2), process.env);
  if (help) return console.log(USAGE);

  const app = createApp({
    store: openStore(dataDir ?? beside('../../.data')),
    weather: live ? openMeteo(openMeteoUrl) : bundledWeather(),
    siteDir: beside('../client'),
  });
  const { url, moved } = await listen(app, port);

  console.log(`Weather dashboard: ${url}/`);
  console.log(`One-tag page:      ${url}/drop-in/`);
  if (moved)
    console.log(`Port ${port} is busy, so this is another. The browser keeps separate data for each port.`);
  console.log(
    live
      ? 'Weather: Open-Meteo, free for non-commercial use.'
      : 'Weather: bundled, historical or simulated. For real forecasts: npm start -- --live',
  );
}

main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
