/** A site whose page shows its version, from a script named after it, and can load one more on demand. */
export function deploy(site, version: string, head: string, earlier?: string) {
  for (const name of ['main', 'lazy']) site.serve(`/${name}-${earlier}.js`, undefined);
  site.serve(
    '/',
    `${head}<link rel="stylesheet" href="/style.css"><h1></h1><script src="/main-${version}.js"></script>`,
  );
  site.serve('/style.css', 'h1 { color: rgb(1, 2, 3) }');
  site.serve(`/lazy-${version}.js`, `export default 'lazy ${version}'`);
  site.serve(
    `/main-${version}.js`,
    `document.querySelector('h1').textContent = '${version}';
     window.lazy = async () => (await import('/lazy-${version}.js')).default;`,
  );
}

export const cacheNames = (page) => page.evaluate(() => caches.keys());

/** Finds the version that the site serves now, and lets it take over. */
export const updateNow = (page) =>
  page.evaluate(async () => [await hf.update.check(), await hf.update.apply()]);
