import { argument, count, demand, fields, optional } from '../core/config/check.js';
import type { Holdfast } from '../page/holdfast.js';
import { addStyles } from '../ui/add-styles.js';
import { checkHoldfast } from '../ui/check-holdfast.js';
import { createPanel } from './panel.js';
import { onEach, record } from './recording.js';
import { createRedact, type RedactOptions, redactChecks } from './redact.js';
import { writeReport } from './report.js';
import { STYLES } from './styles.js';

/**
 * Where the inspector goes, and what it hides.
 *
 * @example
 * const options: InspectorOptions = { container: document.body, maxRequests: 1000 };
 */
export interface InspectorOptions extends RedactOptions {
  /** The panel fills this element. Default: it floats over the page, behind a button in the corner. */
  container?: Element;
  /** How many requests are remembered. Default: 200. */
  maxRequests?: number;
}

/**
 * A mounted inspector.
 *
 * @example
 * await navigator.clipboard.writeText(await inspector.report());
 */
export interface Inspector {
  /** The JSON that the Export button saves. It is for people to read: its fields may change. */
  report(): Promise<string>;
  unmount(): void;
}

const CHANGES = [
  'request',
  'start',
  'user',
  'uninstall',
  'cache-update',
  'cache-remove',
  'budget',
  'breaker',
  'write-queued',
  'write-waiting',
  'write-progress',
  'write-paused',
  'write-failed',
  'write-delivered',
  'write-discarded',
] as const;

function checkContainer(value: unknown, path: string): Element {
  return demand(value, path, value instanceof Element, 'an element');
}

/**
 * Shows a live panel of requests, cache entries, waiting writes, budgets and breakers.
 *
 * @example
 * const { mountInspector } = await import('holdfast-sw/devtools');
 * const inspector = mountInspector(hf);
 */
export function mountInspector(hf: Holdfast, options: InspectorOptions = {}): Inspector {
  argument(checkHoldfast, hf, 'hf');
  const { container, maxRequests, ...hiding } = fields(options, 'options', {
    container: optional(checkContainer),
    maxRequests: optional(count, 200),
    ...redactChecks(),
  });
  const redact = createRedact(hiding);
  const recording = record(hf, redact, maxRequests);
  const report = (): Promise<string> => writeReport(hf, recording, redact, hiding.redact);

  const host = document.createElement('holdfast-inspector');
  const root = host.attachShadow({ mode: 'open' });
  addStyles(root, STYLES);
  (container ?? document.body ?? document.documentElement).append(host);

  const panel = createPanel(root, { hf, recording, redact, report, floating: !container });
  const stop = onEach(hf, CHANGES, (type) => {
    if (type === 'user') panel.forget();
    panel.refresh();
  });
  document.addEventListener('visibilitychange', panel.refresh);

  return {
    report,
    unmount() {
      stop();
      recording.stop();
      document.removeEventListener('visibilitychange', panel.refresh);
      host.remove();
    },
  };
}
