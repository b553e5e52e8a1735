import { randomUUID } from 'node:crypto';
import { type Payload, payloadText } from '../values/payload.ts';
import type { Value, ValueObject } from '../values/value.ts';
import { checkHeader } from './headers.ts';

export interface Part {
  readonly content: string | Uint8Array;
  /** Makes the part a file. */
  readonly filename?: string;
  readonly mediaType?: string;
}

/** Written here and not through FormData, which rewrites line ends and cannot give a plain field a type. */
export function encodeMultipart(parts: readonly (readonly [name: string, part: Part])[]): Payload {
  const boundary = `coldframe-${randomUUID()}`;
  const quoted = (text: string): string => `"${text.replace(/["\r\n]/g, encodeURIComponent)}"`;
  const pieces = parts.flatMap(([name, { content, filename, mediaType }]) => {
    const type = mediaType ?? (filename === undefined ? undefined : 'application/octet-stream');
    checkHeader('Content-Type', type ?? '');
    const file = filename === undefined ? '' : `; filename=${quoted(filename)}`;
    const head = `--${boundary}\r\nContent-Disposition: form-data; name=${quoted(name)}${file}\r\n`;
    return [head, type ? `Content-Type: ${type}\r\n` : '', '\r\n', content, '\r\n'];
  });
  return {
    bytes: Buffer.concat([...pieces, `--${boundary}--\r\n`].map((piece) => Buffer.from(piece))),
    mediaType: `multipart/form-data; boundary=${boundary}`,
  };
}

/** A field is its text, a file is `{ filename, mediaType, content }`, and a repeated name is an array. */
export function parseMultipart({ bytes, mediaType = '' }: Payload): ValueObject | undefined {
  const boundary = parameter(mediaType, 'boundary');
  if (!boundary) return undefined;
  // Latin-1 keeps every byte.
  const sections = `\r\n${Buffer.from(bytes).toString('latin1')}`.split(`\r\n--${boundary}`);
  if (!sections.at(-1)?.startsWith('--')) return undefined;
  const fields = new Map<string, Value[]>();
  for (const section of sections.slice(1, -1)) {
    const headEnd = section.indexOf('\r\n\r\n');
    const head = Buffer.from(section.slice(0, headEnd), 'latin1').toString();
    const disposition = head.match(/^content-disposition:(.*)/im)?.[1] ?? '';
    const name = parameter(disposition, 'name');
    if (headEnd < 0 || name === undefined) return undefined;
    const type = head.match(/^content-type: *(.*)/im)?.[1];
    const raw = Buffer.from(section.slice(headEnd + 4), 'latin1');
    const content = payloadText({ bytes: raw, mediaType: type }) ?? raw.toString('base64');
    const filename = parameter(disposition, 'filename');
    const values = fields.get(name) ?? [];
    values.push(filename === undefined ? content : { filename, mediaType: type ?? null, content });
    fields.set(name, values);
  }
  return Object.fromEntries(
    [...fields].map(([name, values]) => [name, values.length > 1 ? values : (values[0] ?? '')]),
  );
}

function parameter(header: string, name: string): string | undefined {
  const [, quoted, bare] = header.match(new RegExp(String.raw`;\s*${name}=(?:"([^"]*)"|([^;\s]+))`, 'i')) ?? [];
  return quoted ?? bare;
}
