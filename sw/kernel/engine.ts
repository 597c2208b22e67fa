/** No feature test shows how a browser limits a worker's life, so the code that depends on it goes by the engine. */
export function engine(): 'chromium' | 'firefox' | 'webkit' {
  if ('userAgentData' in navigator || /Chrom/.test(navigator.userAgent)) return 'chromium';
  return /Gecko\//.test(navigator.userAgent) ? 'firefox' : 'webkit';
}
