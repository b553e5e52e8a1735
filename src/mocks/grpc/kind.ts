import { z } from 'zod';
import { oneOrMany, port } from '../../config/fields.ts';
import { fromMetadata } from '../../grpc/metadata.ts';
import { codeOfStatus } from '../../grpc/status.ts';
import { hostAndPort, type Reader } from '../../network/address.ts';
import type { ProtoMethod } from '../../proto/index.ts';
import { loadConfiguredProto } from '../../proto/keys.ts';
import { unknownMethod } from '../../proto/schema.ts';
import { defineResource, type Endpoint, type Resource, type ResourceContext } from '../../resource/resource.ts';
import { titleOf } from '../../resource/title.ts';
import { withDeadline } from '../../time/deadline.ts';
import { InFlight } from '../../time/in-flight.ts';
import { callerOf } from '../caller.ts';
import type { StubUse } from '../stub-book.ts';
import { Answerer } from './answerer.ts';
import { ByteServer } from './byte-server.ts';
import { loadHandlers } from './handlers.ts';
import type { RequestFilter } from './request-filter.ts';
import { type ByteStream, type Parties, ServedCall } from './served-call.ts';
import { type GrpcAnswer, Stub } from './stub.ts';

const LONGEST_SETTLING = 2000;

const keys = {
  proto: oneOrMany(z.string()).describe('The .proto files of the services that it stands in for.'),
  proto_paths: oneOrMany(z.string()).optional().describe('Folders in which .proto imports are looked for.'),
  handlers: z.string().optional().describe('A module whose handlers answer whatever no stub does.'),
  port: port.optional().describe('A fixed port. Default: a free one.'),
};
type Options = z.output<z.ZodObject<typeof keys>>;

export class GrpcMockServer implements Resource {
  readonly name: string;
  readonly #options: Options;
  readonly #context: ResourceContext;
  #answerer!: Answerer;
  #server: ByteServer | undefined;
  #port = 0;
  #unaryCalls = new InFlight();

  constructor(options: Options, context: ResourceContext) {
    this.name = context.name;
    this.#options = options;
    this.#context = context;
    if (options.port) context.refuseParallel('port', `port ${options.port} is fixed`);
  }

  async start(): Promise<void> {
    const { declaration, site } = this.#context;
    this.#answerer = await this.#load();
    const { message_size: largest } = this.#context.config.settings.limits;
    this.#server = new ByteServer((method, stream) => this.#serve(method, stream), largest);
    const owner = `${titleOf(declaration)} (${declaration.place()})`;
    this.#port = await this.#server.listen(site.bindAddress, this.#options.port, owner);
  }

  /** What start-up calls did to the handlers' state must not show in the first scenario alone. */
  baseline(): Promise<void> {
    return this.reset();
  }

  async fingerprint(): Promise<string> {
    return this.#answerer.fingerprint;
  }

  /** Streams are not waited for: a service may keep one open for ever. */
  async settle(): Promise<boolean> {
    if (this.#unaryCalls.size === 0) return false;
    if (!(await this.#unaryCalls.drain(LONGEST_SETTLING))) this.#unaryCalls = new InFlight();
    return true;
  }

  reset(): Promise<void> {
    return withDeadline(
      this.#context.config.settings.timeouts.request,
      `The reset() of "${this.name}"`,
      this.#answerer.reset(),
    );
  }

  async stop(): Promise<void> {
    await this.#server?.close();
  }

  endpoint(reader: Reader): Endpoint {
    const host = this.#context.site.hostFor(reader);
    return { host, ports: new Map([['grpc', this.#port]]), url: `http://${hostAndPort(host, this.#port)}` };
  }

  async diagnose(): Promise<string> {
    const { schema } = await this.#load();
    return `serves ${[...new Set([...schema.methods.keys()].map((name) => name.split('/')[0]))].join(', ')}`;
  }

  method(name: string): ProtoMethod {
    const { schema } = this.#answerer;
    const method = schema.methods.get(name.replace(/^\//, ''));
    if (method) return method;
    throw unknownMethod(`The mock "${this.name}"`, name, [schema]);
  }

  stub(method: ProtoMethod, answer: GrpcAnswer, filter: RequestFilter, times: number | undefined): StubUse {
    return this.#answerer.stubs.add(new Stub(method, this.#answerer.schema, answer, filter), times);
  }

  async #load(): Promise<Answerer> {
    const schema = loadConfiguredProto(this.#options, this.#context);
    return new Answerer(this.name, schema, await loadHandlers(this.#options.handlers, schema, this.#context));
  }

  #serve(name: string, stream: ByteStream): void {
    const method = this.#answerer.schema.methods.get(name);
    const address = hostAndPort(this.#context.site.hostFor('tester'), this.#port);
    const parties = { caller: callerOf(this.#context.config), mock: this.name, address };
    if (!method) {
      this.#refuse(name, stream, parties);
      return;
    }
    const { journal, config } = this.#context;
    const call = new ServedCall(method, stream, parties, journal, config.settings.limits.stream_messages);
    if (!method.streamsRequests && !method.streamsResponses)
      call.signal.addEventListener('abort', this.#unaryCalls.begin());
    void this.#answerer.answer(call);
  }

  #refuse(method: string, stream: ByteStream, { caller, mock, address }: Parties): void {
    const error = unknownMethod(`"${mock}" received a call that it cannot answer: its proto`, method, [
      this.#answerer.schema,
    ]);
    stream.resume().emit('error', { code: codeOfStatus('UNIMPLEMENTED'), details: error.message });
    // Tools ask for reflection on the off chance.
    if (method.startsWith('grpc.reflection.')) return;
    const { journal } = this.#context;
    const metadata = fromMetadata(stream.metadata);
    const request = journal.record({
      kind: 'grpc-request',
      from: caller,
      to: mock,
      method,
      address,
      secure: false,
      metadata,
    });
    journal.record({
      kind: 'grpc-response',
      from: mock,
      to: caller,
      request,
      status: 'UNIMPLEMENTED',
      details: '',
      metadata: {},
    });
    journal.fail(error);
  }
}

export default defineResource({ keys, create: (options, context) => new GrpcMockServer(options, context) });
