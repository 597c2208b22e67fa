/** What the drop-in defines, in a page and in a worker. */
declare const Holdfast: {
  ready: Promise<import('holdfast-sw').Holdfast>;
  createWorker: typeof import('holdfast-sw/sw').createWorker;
};

/** A service worker's globals, which the one program for pages and workers lacks. */
declare const registration: ServiceWorkerRegistration;
declare function skipWaiting(): Promise<void>;
interface WindowEventMap {
  activate: ExtendableEvent;
}
