import { printable } from './printable.ts';
import { Secrets } from './secrets.ts';

const SECRET_NAME = /(SECRET|TOKEN|PASSWORD|PASSWD|PASSPHRASE|CREDENTIALS?|APIKEY|(^|_)PASS|_PWD|_KEY|_KEY_BASE)$/;
const HARMLESS_NAME = /(PUBLIC|ROUTING|PARTITION|CACHE|PRIMARY|SORT|IDEMPOTENCY)_KEY$|PAGE_TOKEN$/;

/** Those of this worker's configuration. An error may surface anywhere, far from the lane that it came from. */
export const configuredSecrets = new Secrets();

/** DB_PASSWORD, accessToken and x-api-key are; TOKEN_URL is not. */
export function isSecretName(name: string, listed: readonly string[] = []): boolean {
  const words = name
    .replace(/([a-z])([A-Z])/g, '$1_$2')
    .replaceAll('-', '_')
    .toUpperCase();
  return listed.includes(name) || (SECRET_NAME.test(words) && !HARMLESS_NAME.test(words));
}

/** `listed` is the `secrets:` setting. */
export function learnVariables(
  variables: Iterable<readonly [name: string, value: unknown]>,
  listed: readonly string[],
  secrets = configuredSecrets,
): void {
  for (const [name, value] of variables) {
    if (typeof value !== 'string') continue;
    if (isSecretName(name, listed)) secrets.add(value, { evenIfShort: listed.includes(name) });
  }
}

/** Any text on its way to a terminal or a report. */
export function safeToShow(text: string, secrets = configuredSecrets): string {
  return printable(secrets.mask(text));
}

/** Keeps the error's class. */
export function throwMasked(error: unknown): never {
  if (error instanceof Error) {
    // Not by assignment: some errors, such as a DOMException, have only a getter.
    for (const key of ['stack', 'message'] as const) {
      const value = safeToShow(error[key] ?? '');
      if (value !== error[key]) Object.defineProperty(error, key, { value, writable: true, configurable: true });
    }
  }
  throw error;
}
