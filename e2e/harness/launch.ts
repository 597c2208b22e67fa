import { findProgram } from '../../.ci/browsers.mjs';

/** Only loopback resolves. `insecure.test` is loopback too, but not a secure context. */
export const launchOptions = {
  executablePath: findProgram('chromium'),
  args: [
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-quic',
    '--disable-gpu',
    '--no-proxy-server',
    '--host-resolver-rules=MAP insecure.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
  ],
};
