import { build, type ResolvedConfig, type Rollup } from 'vite';

/** The worker as one classic script, the only kind that every browser registers. It sees the app's aliases and env. */
export async function bundleWorker(entry: string, app: ResolvedConfig): Promise<string> {
  const env = Object.entries(app.env).map(([key, value]) => [
    `import.meta.env.${key}`,
    JSON.stringify(value),
  ]);
  const [{ output }] = (await build({
    configFile: false,
    root: app.root,
    mode: app.mode,
    publicDir: false,
    logLevel: 'warn',
    resolve: { alias: app.resolve.alias },
    define: {
      'process.env.NODE_ENV': JSON.stringify(app.isProduction ? 'production' : 'development'),
      ...Object.fromEntries(env),
      ...app.define,
    },
    build: {
      write: false,
      // The settings of a server's build are for Node.
      target: app.build.ssr ? undefined : app.build.target,
      minify: app.command === 'build' && (!!app.build.ssr || app.build.minify),
      lib: { entry, formats: ['iife'], name: 'worker' },
    },
  })) as [Rollup.RollupOutput];
  return output[0].code;
}
