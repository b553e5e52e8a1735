import { EXIT } from './command.ts';

/** npm passes on the signal that the terminal has already sent us, so one Ctrl-C may arrive twice. */
const ECHO_TIME = 1000;

/** Aborts at Ctrl-C or its like. A second one, later on, ends the process and leaves the rest to the janitor. */
export function stopSignal(): AbortSignal {
  const controller = new AbortController();
  let first: number | undefined;
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(signal, () => {
      first ??= performance.now();
      if (performance.now() - first > ECHO_TIME) process.exit(EXIT.failed);
      controller.abort();
    });
  }
  return controller.signal;
}

/** A timer in the user's code must not keep a command alive that is done. */
export function exitSoon(): void {
  setTimeout(() => process.exit(), ECHO_TIME).unref();
}
