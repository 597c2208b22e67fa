import type { PageReport } from '../link/api/shell.js';

/** Sounds, films, frames and reports are no part of a page's shell. */
const NOT_FILES = /^(beacon|ping|audio|i?frame|embed|object|navigation|eventsource)$/;
const STYLE_LINKS = 'link[rel~=stylesheet], link[rel=preload][as=style]';

export function isFetch({ initiatorType }: PerformanceResourceTiming): boolean {
  return /^(fetch|xmlhttprequest)$/.test(initiatorType);
}

function importsOf(sheet: CSSStyleSheet | null): string[] {
  try {
    const imports = Array.from(sheet?.cssRules ?? []).filter((rule) => rule instanceof CSSImportRule);
    return imports.flatMap(({ styleSheet }) => [styleSheet?.href ?? '', ...importsOf(styleSheet)]);
  } catch {
    // The rules of another origin's sheet cannot be read here. The worker reads its text.
    return [];
  }
}

/** A URL need not say that it is a style sheet, as a font service's does not. */
function styleSheetUrls(): Set<string> {
  const linked = Array.from(document.querySelectorAll<HTMLLinkElement>(STYLE_LINKS), ({ href }) => href);
  return new Set([...linked, ...Array.from(document.styleSheets).flatMap(importsOf)]);
}

/** Sorts what the browser says that the page has loaded. */
export function describe(
  entries: PerformanceResourceTiming[],
): Pick<PageReport, 'resources' | 'fetched' | 'fonts'> {
  const loaded = entries.filter(
    ({ name, responseStatus }) => name.startsWith('http') && !(responseStatus >= 400),
  );
  const files = loaded.filter(
    (entry) =>
      !isFetch(entry) &&
      !NOT_FILES.test(entry.initiatorType) &&
      // Of a video, only the poster.
      (entry.initiatorType !== 'video' || /\.(jpe?g|png|webp|avif|gif|svg)(\?|$)/.test(entry.name)),
  );
  const sheets = files.some(({ initiatorType }) => /link|css/.test(initiatorType))
    ? styleSheetUrls()
    : undefined;
  const isCode = ({ name, initiatorType }: PerformanceResourceTiming): boolean =>
    initiatorType === 'script' ||
    !!sheets?.has(name) ||
    (initiatorType !== 'other' && /\.(css|m?js)(\?|$)/.test(name));

  const fonts: PageReport['fonts'] = [];
  document.fonts.forEach(({ status, family, style, weight, unicodeRange }) => {
    if (status === 'loaded') fonts.push({ family, style, weight, unicodeRange });
  });
  return {
    resources: files.map((entry) => ({ url: entry.name, code: isCode(entry) })),
    fetched: loaded.filter(isFetch).map(({ name }) => name),
    fonts,
  };
}
