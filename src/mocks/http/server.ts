import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { OpenApiOptions } from '../../config/openapi-keys.ts';
import type { Contract } from '../../contracts/contract.ts';
import { loadContract } from '../../contracts/load.ts';
import { ColdframeError, indent, messageOf } from '../../errors/coldframe-error.ts';
import { headersOf } from '../../http/headers.ts';
import { readBody } from '../../http/read-body.ts';
import { hostAndPort, type Reader } from '../../network/address.ts';
import { listen } from '../../network/listen.ts';
import type { Endpoint, Resource, ResourceContext } from '../../resource/resource.ts';
import { titleOf } from '../../resource/title.ts';
import { callerOf } from '../caller.ts';
import { StubBook } from '../stub-book.ts';
import { Call } from './call.ts';
import { Handlers } from './handlers.ts';
import { targetOf } from './route.ts';
import { describeNearest, type Reply, type Stub } from './stub.ts';
import { type OpenCall, PATIENCE, Traffic } from './traffic.ts';

export interface HttpMockOptions {
  readonly handlers?: readonly string[];
  readonly openapi?: OpenApiOptions;
  readonly port?: number;
}

/** An HTTP server that answers from a scenario's stubs, and then from msw handlers. */
export class HttpMockServer implements Resource {
  readonly stubs = new StubBook<Stub>();
  readonly handlers: Handlers;
  contract: Contract | undefined;
  readonly #options: HttpMockOptions;
  readonly #context: ResourceContext;
  readonly #title: string;
  readonly #traffic = new Traffic();
  // It never closes an idle socket, which could fail a service's next call.
  readonly #server = createServer({ keepAliveTimeout: 0, requestTimeout: 0, headersTimeout: 0 }, (request, response) =>
    this.#serve(request, response),
  );
  #port = 0;
  #isBetweenScenarios = false;

  constructor(options: HttpMockOptions, context: ResourceContext) {
    this.#options = options;
    this.#context = context;
    this.#title = titleOf(context.declaration);
    this.handlers = new Handlers(context);
    if (options.port) context.refuseParallel('port', `port ${options.port} is fixed`);
  }

  async diagnose(): Promise<string> {
    await this.#load();
    const { length } = this.handlers.all;
    return `${length} handler${length === 1 ? '' : 's'}${this.contract ? ', and an OpenAPI document' : ''}`;
  }

  async #load(): Promise<void> {
    this.contract = await loadContract(this.#options.openapi, this.#context);
    await this.handlers.load(this.#options.handlers ?? []);
  }

  async start(): Promise<void> {
    const { site, declaration } = this.#context;
    await this.#load();
    this.#port = await listen(
      this.#server,
      site.bindAddress,
      this.#options.port,
      `${this.#title} (${declaration.place()})`,
    );
  }

  endpoint(reader: Reader): Endpoint {
    const host = this.#context.site.hostFor(reader);
    return { host, ports: new Map([['http', this.#port]]), url: `http://${hostAndPort(host, this.#port)}` };
  }

  /** What start-up calls used up must not be missing from the first scenario alone. */
  baseline(): Promise<void> {
    return this.handlers.reset();
  }

  async fingerprint(): Promise<string> {
    return this.handlers.fingerprint;
  }

  settle(): Promise<boolean> {
    return this.#traffic.settle(this.#context.config.settings.timeouts.quiet);
  }

  /** Slow calls end here and not in `settle`, since the scenario's last checks must not see what follows from that. */
  async verify(): Promise<void> {
    this.#isBetweenScenarios = true;
    this.#traffic.cutShort();
  }

  async reset(): Promise<void> {
    this.#isBetweenScenarios = false;
    this.#traffic.dropAll();
    this.stubs.clear();
    if (this.contract) this.contract.isIgnored = false;
    await this.handlers.reset();
  }

  async stop(): Promise<void> {
    const closed = new Promise((resolve) => this.#server.close(resolve));
    this.#server.closeAllConnections();
    await closed;
  }

  async #serve(incoming: IncomingMessage, response: ServerResponse): Promise<void> {
    const { name, config, journal } = this.#context;
    const open = this.#traffic.track(response);
    const { method = 'GET', url: target = '/' } = incoming;
    try {
      const headers = headersOf(incoming);
      const body = await readBody(incoming, headers, config.settings.limits.body_size);
      if (response.destroyed) return;
      // A client that takes the mock for a proxy sends a full URL.
      const url = `${this.endpoint('tester').url}${target.replace(/^(\w+:\/\/[^/]*)?\/?/, '/')}`;
      const request = { kind: 'http-request', from: callerOf(config), to: name, method, url, headers, body } as const;
      open.call = new Call(request, response, this.#context, this.contract);
    } catch (error) {
      // Any other error means that the caller went away.
      if (error instanceof ColdframeError) {
        journal.fail(new ColdframeError(`${this.#title} cannot read ${method} ${target}: ${error.message}.`));
      }
      response.destroy();
      return;
    }
    await this.#answer(open.call, open);
  }

  async #answer(call: Call, open: OpenCall): Promise<void> {
    const { request } = call;
    const title = `${request.method} ${targetOf(request)}`;
    try {
      const breach = this.contract?.checkRequest({ ...request, target: targetOf(request) });
      if (breach) return await call.refuse(400, breach);
      const stub = this.stubs.take(({ route }) => route.fits(request));
      if (stub && stub.delay > 0 && !this.#isBetweenScenarios) {
        if (stub.delay > PATIENCE) open.giveUp();
        await call.delay(stub.delay);
      }
      const reply = stub?.reply ?? toReply(await this.handlers.respond(request, call.signal));
      if (reply === 'drop') call.drop();
      else if (reply) await call.answer(reply);
      else {
        const nearest = describeNearest(request, this.stubs, this.handlers.all);
        await call.refuse(
          501,
          new ColdframeError(`${this.#title} received ${title}, which nothing answers.\n${nearest}`),
        );
      }
    } catch (error) {
      // A handler may stop because its caller has gone.
      if (call.signal.aborted && error instanceof Error && error.name === 'AbortError') return;
      const trace =
        (error instanceof Error && error.stack?.replace(/\n +at .*(node_modules|node:)[\s\S]*/, '')) ||
        messageOf(error);
      await call.refuse(500, new ColdframeError(`${this.#title}: a handler threw on ${title}:\n${indent(trace)}`));
    }
  }
}

function toReply(response: Response | undefined): Reply | 'drop' | undefined {
  if (!response) return undefined;
  if (response.type === 'error') return 'drop';
  return { status: response.status, headers: [...response.headers], body: response.body ?? new Uint8Array() };
}
