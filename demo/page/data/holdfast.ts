import { type Holdfast, register } from 'holdfast-sw';

/** Where there is no worker, the dashboard still works online, and says why it will not work offline. */
export const { hf, whyNoWorker }: { hf?: Holdfast; whyNoWorker?: string } = await register({
  worker: '/sw.js',
}).then(
  (hf) => ({ hf }),
  (error: Error) => ({ whyNoWorker: error.message }),
);
