import { METHODS } from 'node:http';
import { z } from 'zod';
import { ColdframeError } from '../../errors/coldframe-error.ts';
import { suggest } from '../../errors/nearest.ts';
import { displayPath } from '../../files/display-path.ts';
import { readText } from '../../files/read-text.ts';
import type { Call } from './calls.ts';

export type Traffic = readonly { readonly call: Call; readonly count: number }[];

interface Entry {
  readonly call: Call;
  readonly count: number;
  readonly host?: string;
}

const LINE = /^(\d+)[\s,]+(?:([A-Z-]+)[\s,]+((?:\/|https?:\/\/)\S*?)(?:[\s,]+(\d{3}))?|(\S+))$/;

const har = z.object({
  log: z.object({
    entries: z.array(
      z.object({
        request: z.object({ method: z.string(), url: z.string() }),
        response: z.object({ status: z.number() }).optional(),
      }),
    ),
  }),
});

/** From a HAR file, or from lines such as "120 GET /rides/7 200". With `host`, calls to other hosts are left out. */
export function readTraffic(file: string, host?: string): Traffic {
  const text = readText(file, 'the traffic file');
  const name = displayPath(file);
  const entries = text.trimStart().startsWith('{') ? fromHar(text, name) : fromLines(text, name);
  if (entries.length === 0) throw new ColdframeError(`${name} holds no calls.`);
  const kept = entries.filter((entry) => !host || (entry.host ?? host) === host);
  if (kept.length > 0 || !host) return kept;
  const hosts = entries.flatMap((entry) => entry.host ?? []);
  throw new ColdframeError(`${name} holds no calls to "${host}". ${suggest(host, hosts)}`);
}

function fromHar(text: string, name: string): Entry[] {
  let entries: z.infer<typeof har>['log']['entries'];
  try {
    entries = har.parse(JSON.parse(text)).log.entries;
  } catch {
    throw new ColdframeError(`${name} is no HAR file: it must be JSON with "log.entries", each with a request.`);
  }
  return entries
    .filter(({ request }) => /^https?:/.test(request.url))
    .map(({ request, response }) => httpEntry(1, request.method, request.url, response?.status));
}

function fromLines(text: string, name: string): Entry[] {
  return text.split('\n').flatMap((written, index) => {
    const line = written.trim();
    if (line === '' || line.startsWith('#')) return [];
    const [, count, method = '', target = '', status, other] = LINE.exec(line) ?? [];
    if (other && !METHODS.includes(other) && !other.includes(',')) {
      return { count: Number(count), call: { name: other.replace(/^\/(?=\w+\.[\w.]+\/\w+$)/, '') } };
    }
    if (METHODS.includes(method)) return httpEntry(Number(count), method, target, Number(status));
    throw new ColdframeError(
      `${name}:${index + 1} is not understood. Write a count and a call, such as "120 GET /rides/7", "120 GET /rides/7 404", "80 rides.v1.Rides/GetRide" or "15 ride.matched".`,
    );
  });
}

/** The query is dropped at once, since that is where tokens are. A browser gives the status 0 to a call that it gave up. */
function httpEntry(count: number, method: string, target: string, status: number | undefined): Entry {
  const host = URL.canParse(target) ? new URL(target).hostname : undefined;
  const path = target.replace(/^\w+:\/\/[^/?#]*/, '').replace(/[?#].*/s, '') || '/';
  return { count, host, call: { method, path, status: status && status > 0 ? status : undefined } };
}
