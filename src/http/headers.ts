import { type IncomingMessage, validateHeaderName, validateHeaderValue } from 'node:http';
import { ColdframeError } from '../errors/coldframe-error.ts';
import type { HeaderMap } from '../journal/events.ts';

/** Unlike `message.headers`, loses no repeated header. */
export function headersOf(message: IncomingMessage): HeaderMap {
  const separators = new Map([
    ['set-cookie', '\n'],
    ['cookie', '; '],
  ]);
  return Object.fromEntries(
    Object.entries(message.headersDistinct).map(([name, values = []]) => [
      name,
      values.join(separators.get(name) ?? ', '),
    ]),
  );
}

export function checkHeader(name: string, value: string): void {
  try {
    validateHeaderName(name);
    validateHeaderValue(name, value);
  } catch {
    throw new ColdframeError(
      `${JSON.stringify(name)} cannot be sent as a header: a name is letters, digits and "-", and a value has no line break and nothing beyond Latin-1.`,
    );
  }
}
