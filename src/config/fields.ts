import { z } from 'zod';
import { messageOf } from '../errors/coldframe-error.ts';
import { parseDuration } from '../time/duration.ts';
import { splitWords } from './split-words.ts';

// Building blocks for the schemas of resource kinds. `port: ${PORT}` arrives as text, so each also takes text.

/** Any scalar, as text. */
export const text = z.union([z.string(), z.number(), z.boolean()]).transform(String);

export const flag = z.union([z.boolean(), z.enum(['true', 'false']).transform((word) => word === 'true')], {
  error: 'must be true or false',
});

export const count = z
  .union([z.number(), z.string().regex(/^\d+$/).transform(Number)], { error: 'must be a whole number' })
  .pipe(z.int().min(0));

export const port = count.pipe(z.number().min(1).max(65_535));

/** In milliseconds. A bare number is refused, since nobody agrees on its unit. */
export const duration = z.union([z.string(), z.number()]).transform((written, context) => {
  const milliseconds = String(written) === '0' ? 0 : parseDuration(String(written));
  if (milliseconds !== undefined) return milliseconds;
  context.addIssue({ code: 'custom', message: 'must be a duration with its unit, such as 500ms, 10s or 1m30s' });
  return z.NEVER;
});

/** In bytes. As in Compose, kb, mb and gb count in 1024s. */
export const size = z.union([z.string(), z.number()]).transform((written, context) => {
  const [, amount, unit = ''] = String(written).match(/^(\d+(?:\.\d+)?) ?(?:([kmg])i?)?b?$/i) ?? [];
  const bytes = Math.floor(Number(amount) * 1024 ** ['', 'k', 'm', 'g'].indexOf(unit.toLowerCase()));
  if (bytes >= 1 && bytes <= 2 ** 32) return bytes;
  context.addIssue({ code: 'custom', message: 'must be a size of up to 4GiB, such as 512KiB or 64MiB' });
  return z.NEVER;
});

/** One item or a list, always read as a list. */
export function oneOrMany<T>(item: z.ZodType<T>): z.ZodType<T[]> {
  return z.union([z.array(item), item.transform((one) => [one])]);
}

const commandLine = z.string().transform((line, context) => {
  try {
    return splitWords(line);
  } catch (error) {
    context.addIssue({ code: 'custom', message: messageOf(error) });
    return z.NEVER;
  }
});

/** A list of arguments, or one string that is split as a shell would split it. No shell runs it. */
export const command = z.union([z.array(text).min(1), commandLine]);

/** A map, or Compose's list of NAME=value. A name with no value is passed on from the tester's environment. */
export const environment = z.union([
  z.record(z.string(), text.nullable()),
  z.array(z.string()).transform((entries) => Object.fromEntries(entries.map(splitAssignment))),
]);

function splitAssignment(entry: string): [string, string | null] {
  const at = entry.indexOf('=');
  return at < 0 ? [entry, null] : [entry.slice(0, at), entry.slice(at + 1)];
}
