import { ColdframeError, messageOf } from '../../errors/coldframe-error.ts';
import { importModule, importPeer } from '../../files/import-module.ts';
import type { ResourceContext } from '../../resource/resource.ts';
import { titleOf } from '../../resource/title.ts';
import { withDeadline } from '../../time/deadline.ts';
import { type MockRequest, targetOf } from './route.ts';

/** What `http.get(…)` and its kin return. Spelt out, since msw need not be installed. */
export interface MswHandler {
  readonly info: { readonly header: string };
  isUsed: boolean;
}

/** Members that msw does not publish in its types. */
interface Internals {
  readonly run?: unknown;
  readonly info: { readonly path?: unknown };
  reset?(): void;
}

type GetResponse = (
  handlers: MswHandler[],
  request: Request,
  context: { baseUrl: string },
) => Promise<Response | undefined>;

/** One mock's msw handlers: those in its files, and before them those of the running scenario. */
export class Handlers {
  readonly #context: ResourceContext;
  readonly #standing: MswHandler[] = [];
  readonly #resets: (() => unknown)[] = [];
  #temporary: MswHandler[] = [];
  #getResponse: GetResponse | undefined;
  #callCount = 0;

  constructor(context: ResourceContext) {
    this.#context = context;
  }

  get all(): MswHandler[] {
    return [...this.#temporary, ...this.#standing];
  }

  /** Changes with every call, since nothing tells whether a handler remembers one. */
  get fingerprint(): string {
    return String(this.#callCount);
  }

  async load(files: readonly string[]): Promise<void> {
    const { declaration, path } = this.#context;
    // First, so that a missing msw gets its install command.
    if (files.length > 0) await this.#msw();
    for (const file of files) {
      const exports = await importModule(path(file), declaration.place('handlers'));
      const commonJs = exports.default as typeof exports | undefined;
      const handlers = exports.handlers ?? commonJs?.handlers ?? exports.default;
      if (!Array.isArray(handlers) || !handlers.every(isHandler)) {
        throw declaration.error(
          ['handlers'],
          `names ${file}, which must export an array of msw request handlers, as "handlers" or as its default`,
        );
      }
      this.#standing.push(...handlers);
      const reset = exports.reset ?? commonJs?.reset;
      if (typeof reset === 'function') this.#resets.push(reset as () => unknown);
    }
    // Another lane of this process may have used the same module.
    await this.reset();
  }

  use(handlers: readonly MswHandler[]): void {
    if (!handlers.every(isHandler)) throw new ColdframeError('use() takes msw request handlers, such as http.get(…).');
    this.#temporary.unshift(...handlers);
  }

  /** Undefined when none answers. */
  async respond(call: MockRequest, signal: AbortSignal): Promise<Response | undefined> {
    this.#callCount++;
    const requests = new Map<string, Request>();
    for (const handler of this.all) {
      // A handler written for the real host answers here too: this mock stands in for that host.
      const { path } = (handler as Internals).info;
      const named = typeof path === 'string' ? path.match(/^https?:\/\/[\w.-]+(:\d+)?(?=\/|$)/)?.[0] : undefined;
      const origin = named ?? new URL(call.url).origin;
      const request = requests.get(origin) ?? toRequest(call, origin, signal);
      requests.set(origin, request);
      const response = await (await this.#msw())([handler], request, { baseUrl: origin });
      // passthrough() asks for the real server, and there is none.
      if (response) return response.headers.get('x-msw-intention') === 'passthrough' ? undefined : response;
    }
    return undefined;
  }

  async reset(): Promise<void> {
    const { declaration, config } = this.#context;
    for (const handler of this.all) {
      (handler as Internals).reset?.();
      handler.isUsed = false;
    }
    this.#temporary = [];
    try {
      for (const reset of this.#resets)
        await withDeadline(config.settings.timeouts.request, 'It', (async () => reset())());
    } catch (error) {
      throw new ColdframeError(
        `${titleOf(declaration)}: the reset() of its handlers (${declaration.place('handlers')}) failed: ${messageOf(error)}`,
      );
    }
  }

  async #msw(): Promise<GetResponse> {
    this.#getResponse ??= (await importPeer('msw', titleOf(this.#context.declaration), () => import('msw')))
      .getResponse as unknown as GetResponse;
    return this.#getResponse;
  }
}

function isHandler(value: unknown): value is MswHandler {
  const { run, info } = (value ?? {}) as Partial<Internals>;
  return typeof run === 'function' && info !== undefined;
}

function toRequest(call: MockRequest, origin: string, signal: AbortSignal): Request {
  const { method, body } = call;
  const headers = Object.entries(call.headers).map(([name, value]): [string, string] => [
    name,
    value.replaceAll('\n', ', '),
  ]);
  const hasBody = body.bytes.length > 0 && method !== 'GET' && method !== 'HEAD';
  return new Request(`${origin}${targetOf(call)}`, { method, headers, body: hasBody ? body.bytes : undefined, signal });
}
