import { once } from 'node:events';
import { ColdframeError } from '../../errors/coldframe-error.ts';
import { displayPath } from '../../files/display-path.ts';
import { importModule } from '../../files/import-module.ts';
import type { ProtoSchema } from '../../proto/index.ts';
import { unknownMethod } from '../../proto/schema.ts';
import type { ResourceContext } from '../../resource/resource.ts';
import type { GrpcHandlerCall } from './handler-types.ts';
import type { ServedCall } from './served-call.ts';

export type Handler = (request: unknown, call: GrpcHandlerCall) => unknown;

export interface Handlers {
  readonly byMethod: ReadonlyMap<string, Handler>;
  readonly reset?: () => unknown;
}

const HEALTH: Readonly<Record<string, Handler>> = {
  'grpc.health.v1.Health/Check': () => ({ status: 'SERVING' }),
  async *'grpc.health.v1.Health/Watch'(_, { signal }) {
    yield { status: 'SERVING' };
    if (!signal.aborted) await once(signal, 'abort');
  },
};

export async function loadHandlers(
  written: string | undefined,
  schema: ProtoSchema,
  context: ResourceContext,
): Promise<Handlers> {
  const byMethod = new Map(Object.entries(schema.declaresHealth ? {} : HEALTH));
  if (written === undefined) return { byMethod };
  const { declaration, name } = context;
  const file = displayPath(context.path(written));
  const exports = await importModule(context.path(written), declaration.place('handlers'));
  const map = exports.handlers ?? exports.default;
  if (typeof map !== 'object' || map === null || Array.isArray(map)) {
    throw declaration.error(
      ['handlers'],
      'must name a module that exports "handlers": an object with a function for each method',
    );
  }
  for (const [method, handler] of Object.entries(map)) {
    if (!schema.methods.has(method)) throw unknownMethod(`${file}: the mock "${name}"`, method, [schema]);
    if (typeof handler !== 'function') throw new ColdframeError(`${file}: the handler of ${method} is no function.`);
    byMethod.set(method, handler);
  }
  const { reset } = exports;
  if (reset !== undefined && typeof reset !== 'function') throw new ColdframeError(`${file}: "reset" is no function.`);
  return { byMethod, reset: reset as Handlers['reset'] };
}

export async function runHandler(handler: Handler, call: ServedCall): Promise<void> {
  const { method, requests } = call;
  const result = await handler(method.streamsRequests ? requests.read() : structuredClone(requests.all[0]), {
    metadata: call.metadata,
    signal: call.signal,
    sendMetadata: (metadata) => call.sendMetadata(metadata),
    setTrailers: (trailers) => call.setTrailers(trailers),
  });
  if (!method.streamsResponses) {
    if (result === undefined && method.response.name !== 'google.protobuf.Empty') {
      throw new ColdframeError('It returned nothing. Return a message, or throw a GrpcError.');
    }
    return call.send(method.response.encode(result ?? {}));
  }
  if (typeof result !== 'object' || result === null || !(Symbol.asyncIterator in result || Symbol.iterator in result)) {
    throw new ColdframeError('Its response is a stream, so it must be a generator or return an array.');
  }
  for await (const message of result as AsyncIterable<unknown>) {
    if (call.signal.aborted) return;
    await call.send(method.response.encode(message));
  }
}
