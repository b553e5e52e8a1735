import type { ServiceOptions } from '../config/service-keys.ts';
import { readBytes } from '../files/read-text.ts';
import type { ResourceContext } from '../resource/resource.ts';

/** Named as Node's TLS options are. */
export interface TlsMaterial {
  readonly ca?: Buffer;
  readonly cert?: Buffer;
  readonly key?: Buffer;
  readonly servername?: string;
}

/** Read when needed and not before, since `prepare` or the service itself may write the files. */
export function readTls({ tls }: ServiceOptions, context: ResourceContext): TlsMaterial {
  if (typeof tls !== 'object') return {};
  const read = (key: 'ca' | 'cert' | 'key'): Buffer | undefined => {
    const written = tls[key];
    return written
      ? readBytes(context.path(written), `the TLS file (${context.declaration.place('tls', key)})`)
      : undefined;
  };
  return { ca: read('ca'), cert: read('cert'), key: read('key'), servername: tls.server_name };
}
