import { findProgram } from '../../.ci/browsers.mjs';

/** Only loopback resolves. `insecure.test` is loopback too, but not a secure context. */
export const launchOptions = {
  executablePath: findProgram('chromium'),
  args: [
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-quic',
    '--disable-gpu',
    // Each new window would load the address bar's web pages, which doubles a short test. This list replaces
    // Playwright's, so it repeats those of its features that would use the network or delay a page.
    '--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,PreloadTopChromeWebUI,InitialWebUI,WebUIReloadButton,SpareRendererForSitePerProcess,HttpsUpgrades,MediaRouter,DialMediaRouteProvider,OptimizationHints,PaintHolding,Translate,AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose',
    '--no-proxy-server',
    '--host-resolver-rules=MAP insecure.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
  ],
};
