import { Metadata } from '@grpc/grpc-js';
import { ColdframeError } from '../errors/coldframe-error.ts';
import type { HeaderMap } from '../journal/events.ts';
import { CONNECTION_HEADERS } from './connection-headers.ts';

/** The value of a key that ends in -bin is written as base64. */
export function toMetadata(headers: HeaderMap): Metadata {
  const metadata = new Metadata();
  for (const [name, value] of Object.entries(headers)) {
    if (CONNECTION_HEADERS.includes(name.toLowerCase())) {
      throw new ColdframeError(`"${name}" cannot be sent as gRPC metadata, since HTTP/2 forbids that header.`);
    }
    const isBinary = /-bin$/i.test(name);
    if (isBinary && !/^[\w+/-]*={0,2}$/.test(value)) {
      throw new ColdframeError(`The metadata "${name}" ends in -bin, so its value must be written as base64.`);
    }
    try {
      metadata.set(name, isBinary ? Buffer.from(value, 'base64') : value);
    } catch {
      throw new ColdframeError(
        `"${name}" cannot be sent as gRPC metadata: a name is letters, digits, "-", "_" and ".", and a value is printable ASCII. Send anything else as base64, under a name that ends in -bin.`,
      );
    }
  }
  return metadata;
}

export function fromMetadata(metadata: Metadata): HeaderMap {
  return Object.fromEntries(
    Object.entries(metadata.toJSON()).map(([name, values]) => [
      name,
      values.map((value) => (typeof value === 'string' ? value : value.toString('base64'))).join(', '),
    ]),
  );
}
