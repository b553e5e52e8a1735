import type { ReadyCheck } from './check.ts';

/** Docker's own verdict, from the image's HEALTHCHECK or the service's `healthcheck`. */
export const healthCheck: ReadyCheck = (subject) => ({
  waitingFor: 'its health check',
  attempt(signal) {
    const { instance } = subject;
    if (!instance?.checkHealth) throw new Error('it has none');
    return instance.checkHealth(signal);
  },
});
