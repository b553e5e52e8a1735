import { z } from 'zod';
import { port, text } from './fields.ts';

/** One entry of `ports`, before it is known whether a process or a container has it. */
export interface WrittenPort {
  readonly name: string;
  /** The number that the program listens on. Absent for `auto`. */
  readonly target?: number;
  readonly published?: number;
  readonly hostAddress?: string;
  readonly protocol?: 'tcp' | 'udp';
}

const SHORT_SYNTAX = /^(?:(?:(\[[^\]]+\]|[\d.]+):)?(\d*):)?(\d+)(?:\/(tcp|udp))?$/;
const isPort = (number: number): boolean => number >= 1 && number <= 65_535;

const shortForm = text.transform((written, context): Omit<WrittenPort, 'name'> => {
  if (written === 'auto') return {};
  const [, address, published, target, protocol] = SHORT_SYNTAX.exec(written) ?? [];
  if (isPort(Number(target)) && (!published || Number(published) <= 65_535)) {
    return {
      target: Number(target),
      published: Number(published) || undefined,
      hostAddress: address?.replace(/^\[|\]$/g, ''),
      protocol: protocol as WrittenPort['protocol'],
    };
  }
  context.addIssue({ code: 'custom', message: 'must be auto, a port such as 8080, or [address:]host:container[/udp]' });
  return z.NEVER;
});

const longForm = z
  .strictObject({
    name: z.string().optional(),
    target: port,
    published: port.optional(),
    host_ip: z.string().optional(),
    protocol: z.enum(['tcp', 'udp']).optional(),
  })
  .transform(({ host_ip, ...rest }) => ({ ...rest, hostAddress: host_ip }));

/** A map from names, or Compose's list, in which a port is named by its number. */
export const ports: z.ZodType<WrittenPort[]> = z.union([
  z.array(z.union([shortForm, longForm])).transform((list) =>
    list.map((entry, index) => {
      const number = entry.target ? `${entry.target}${entry.protocol === 'udp' ? '-udp' : ''}` : `auto${index}`;
      return { ...entry, name: ('name' in entry && entry.name) || number };
    }),
  ),
  z.record(z.string(), shortForm).transform((map) => Object.entries(map).map(([name, entry]) => ({ ...entry, name }))),
]);
