import { Router, statusKey } from '../../http/path-template.ts';
import type { StoredJournal } from '../journal/format.ts';
import { pathOf } from '../journal/reading.ts';
import type { Catalogue, Kind } from './catalogue.ts';

/** One use of an API, by a scenario or in real traffic, which does not tell the resource. */
export type Call =
  | { readonly resource?: string; readonly method: string; readonly path: string; readonly status?: number }
  | { readonly resource?: string; readonly name: string };

/** One thing that can be covered. */
export interface Item {
  readonly kind: Kind;
  readonly resource: string;
  /** An operation, a gRPC method or a topic. */
  readonly name: string;
  /** As the document writes it: 200, 4XX or default. */
  readonly status?: string;
}

export function keyOf({ kind, resource, name, status }: Item): string {
  return JSON.stringify([kind, resource, name, status]);
}

/** The calls that services answered, and the messages that crossed. */
export function callsIn({ events, resources }: StoredJournal): Call[] {
  const requests = new Map(events.map((event) => [event.seq, event]));
  const isService = (name: string): boolean => resources.some((one) => one.name === name && one.section === 'services');
  return events.flatMap((event): Call[] => {
    if (event.kind === 'message') return [{ resource: event.queue, name: event.topic }];
    if (!('request' in event) || !isService(event.from)) return [];
    const request = requests.get(event.request);
    if (event.kind === 'http-response' && request?.kind === 'http-request') {
      const path = pathOf(request.url).replace(/\?.*/s, '');
      return [{ resource: event.from, method: request.method, path, status: event.status }];
    }
    if (request?.kind !== 'grpc-request') return [];
    // These two are what a caller gets when no handler ran.
    const wasServed =
      event.kind === 'grpc-response'
        ? !['UNIMPLEMENTED', 'UNAVAILABLE'].includes(event.status)
        : event.kind === 'grpc-message' && event.direction === 'response';
    return wasServed ? [{ resource: event.from, name: request.method }] : [];
  });
}

/** A catalogue's items, and which of them a call exercises. */
export class Inventory {
  readonly items: readonly Item[];
  readonly #catalogue: Catalogue;
  readonly #routers: [resource: string, router: Router<Catalogue['operations'][number]>][];

  constructor(catalogue: Catalogue) {
    const { operations, methods, topics } = catalogue;
    this.#catalogue = catalogue;
    this.#routers = [...new Set(operations.map(({ resource }) => resource))].map((name) => [
      name,
      new Router(operations.filter(({ resource }) => resource === name)),
    ]);
    this.items = [
      ...operations.flatMap((one) => [
        itemOf('operations', one),
        ...one.statuses.map((status) => ({ ...itemOf('statuses', one), status })),
      ]),
      ...methods.map((one) => itemOf('methods', one)),
      ...topics.map((one) => itemOf('topics', one)),
    ];
  }

  /** An operation comes before its status. */
  exercisedBy(call: Call): Item[] {
    const isAt = (resource: string): boolean => (call.resource ?? resource) === resource;
    if ('name' in call) {
      const fits = ({ resource, name, pattern }: Catalogue['topics'][number]): boolean =>
        isAt(resource) && (pattern ? new RegExp(pattern).test(call.name) : name === call.name);
      return (['methods', 'topics'] as const).flatMap((kind) =>
        this.#catalogue[kind].filter(fits).map((one) => itemOf(kind, one)),
      );
    }
    return this.#routers.flatMap(([resource, router]) => {
      const operation = isAt(resource) ? router.find(call.method, call.path)?.operation : undefined;
      if (!operation) return [];
      const status = call.status && statusKey(call.status, operation.statuses);
      return [itemOf('operations', operation), ...(status ? [{ ...itemOf('statuses', operation), status }] : [])];
    });
  }
}

function itemOf(kind: Kind, { resource, name }: { resource: string; name: string }): Item {
  return { kind, resource, name };
}
