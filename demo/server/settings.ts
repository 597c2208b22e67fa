import { parseArgs } from 'node:util';

export const USAGE = `Usage: npm start -- [--live]

  --live          Take weather from Open-Meteo instead of the bundled data.

Environment:
  PORT            Default 4780. If it is busy, the next free port is used. 0 takes any.
  DATA_DIR        Where notes and logins are kept. Default: demo/.data
  OPEN_METEO_URL  With --live, the origin of a stand-in or your own Open-Meteo server.`;

export interface Settings {
  help: boolean;
  live: boolean;
  port: number;
  dataDir: string | undefined;
  openMeteoUrl: string | undefined;
}

function readFlags(args: string[]): { help?: boolean; live?: boolean } {
  try {
    return parseArgs({ args, options: { live: { type: 'boolean' }, help: { type: 'boolean', short: 'h' } } })
      .values;
  } catch (error) {
    throw new Error(`${(error as Error).message}\n\n${USAGE}`);
  }
}

export function readSettings(args: string[], env: NodeJS.ProcessEnv): Settings {
  const { help = false, live = false } = readFlags(args);
  const port = env.PORT || '4780';
  if (!/^\d+$/.test(port) || Number(port) > 65_535) {
    throw new Error(`PORT is "${port}". Give a number from 0 to 65535.`);
  }
  const openMeteoUrl = env.OPEN_METEO_URL || undefined;
  if (openMeteoUrl && !(/^https?:/.test(openMeteoUrl) && URL.canParse(openMeteoUrl))) {
    throw new Error(`OPEN_METEO_URL is "${openMeteoUrl}". Give an origin, such as http://127.0.0.1:8080.`);
  }
  return { help, live, port: Number(port), dataDir: env.DATA_DIR || undefined, openMeteoUrl };
}
