import { z } from 'zod';
import { flag } from './fields.ts';

export interface WrittenVolume {
  readonly type: 'bind' | 'volume';
  /** A path as written, or a volume's name. An anonymous volume has none. */
  readonly source?: string;
  readonly target: string;
  /** Docker's options, such as "ro" or "ro,z". */
  readonly mode?: string;
}

/** The source may start with a Windows drive, whose colon separates nothing. */
const SHORT_SYNTAX = /^(?:((?:[A-Za-z]:[\\/])?[^:]+):)?(\/[^:]*)(?::([\w,]+))?$/;

const shortForm = z.string().transform((written, context): WrittenVolume => {
  const [, source, target, mode] = SHORT_SYNTAX.exec(written) ?? [];
  if (target) return { type: source && /^[.~]|[\\/]/.test(source) ? 'bind' : 'volume', source, target, mode };
  context.addIssue({ code: 'custom', message: 'must be [source:]/path/in/container[:ro]' });
  return z.NEVER;
});

const longForm = z
  .strictObject({
    type: z.enum(['bind', 'volume']),
    source: z.string().optional(),
    target: z.string().startsWith('/', 'must be a path that starts with /'),
    read_only: flag.optional(),
  })
  .refine(({ type, source }) => type === 'volume' || source, 'needs a "source"')
  .transform(({ read_only, ...rest }): WrittenVolume => ({ ...rest, mode: read_only ? 'ro' : undefined }));

export const volumes = z.array(z.union([shortForm, longForm]));
