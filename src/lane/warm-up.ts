import { axios } from '../clients/http/transport.ts';

/** Long enough for the services' processes to have been spawned. */
const HEAD_START = 30;

/** Loads what the first scenario will most likely need, while the tester has only to wait for the services. */
export async function warmUpDuring(wait: Promise<void>): Promise<void> {
  const timer = setTimeout(() => {
    try {
      axios();
    } catch {
      // The first request tells of it.
    }
  }, HEAD_START);
  await wait.finally(() => clearTimeout(timer));
}
