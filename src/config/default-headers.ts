import { validateHeaderName, validateHeaderValue } from 'node:http';
import { z } from 'zod';
import { ColdframeError } from '../errors/coldframe-error.ts';
import { text } from './fields.ts';

const RULE = 'a name is letters, digits and "-", and a value has no line break and nothing beyond Latin-1';

export const headerMap = z.record(z.string(), text).transform((written, context) => {
  for (const [name, value] of Object.entries(written)) {
    if (!isSendable(name, value)) context.addIssue({ code: 'custom', path: [name], message: `is no header: ${RULE}` });
  }
  return Object.fromEntries(Object.entries(written).map(([name, value]) => [name.toLowerCase(), value]));
});

/** A "Name: value" on each line. An error gives the line's number only, as its text may be a secret. */
export function readHeaderLines(lines: string | undefined, source: string): Record<string, string> {
  const headers = (lines ?? '').split(/\r?\n/).flatMap((line, index) => {
    if (!line.trim()) return [];
    const [, name = '', value = ''] = line.trim().match(/^([^:]+):\s*(.*)$/) ?? [];
    if (isSendable(name, value)) return [[name.toLowerCase(), value]];
    throw new ColdframeError(`Header ${index + 1} of ${source} must read "Name: value", where ${RULE}.`);
  });
  return Object.fromEntries(headers);
}

function isSendable(name: string, value: string): boolean {
  try {
    validateHeaderName(name);
    validateHeaderValue(name, value);
    return true;
  } catch {
    return false;
  }
}
