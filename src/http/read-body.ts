import { promisify } from 'node:util';
import zlib from 'node:zlib';
import { ColdframeError, codeOf, messageOf } from '../errors/coldframe-error.ts';
import type { HeaderMap } from '../journal/events.ts';
import type { Payload } from '../values/payload.ts';

type Decoder = (bytes: Buffer, options: { maxOutputLength: number }) => Promise<Buffer>;

const DECODERS = new Map<string, Decoder>([
  ['gzip', promisify(zlib.gunzip)],
  ['x-gzip', promisify(zlib.gunzip)],
  ['br', promisify(zlib.brotliDecompress)],
  // Some servers leave out the zlib header, whose first byte names the method 8.
  [
    'deflate',
    (bytes, options) => promisify((bytes[0] ?? 0) % 16 === 8 ? zlib.inflate : zlib.inflateRaw)(bytes, options),
  ],
]);

/** A whole body, decompressed. `limit` bounds it both as sent and as decompressed. */
export async function readBody(stream: AsyncIterable<Buffer>, headers: HeaderMap, limit: number): Promise<Payload> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > limit) throw tooLarge(limit);
    chunks.push(chunk);
  }
  let bytes: Buffer = Buffer.concat(chunks);
  const encodings = size === 0 ? [] : (headers['content-encoding']?.toLowerCase().split(/\s*,\s*/) ?? []);
  for (const encoding of encodings.filter((name) => name !== 'identity').reverse()) {
    const decode = DECODERS.get(encoding);
    if (!decode) break;
    bytes = await decode(bytes, { maxOutputLength: limit }).catch((error) => {
      if (codeOf(error) === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(limit);
      throw new ColdframeError(`its body is declared as ${encoding}, and is not (${messageOf(error)})`);
    });
  }
  return { bytes, mediaType: headers['content-type'] };
}

function tooLarge(limit: number): ColdframeError {
  return new ColdframeError(`its body is larger than ${limit} bytes. If that is right, raise "limits.body_size"`);
}
