import type { Server } from 'node:net';
import type { Email as Mime } from 'postal-mime';
import type { SMTPServerDataStream, SMTPServerSession } from 'smtp-server';
import { ColdframeError, messageOf } from '../../errors/coldframe-error.ts';
import { importPeer } from '../../files/import-module.ts';
import { hostAndPort, type Reader } from '../../network/address.ts';
import { listen } from '../../network/listen.ts';
import type { Endpoint, Resource, ResourceContext } from '../../resource/resource.ts';
import { titleOf } from '../../resource/title.ts';
import { callerOf } from '../caller.ts';
import { Conversations } from './conversations.ts';
import { toEmail } from './parse-email.ts';

/** The library hangs up on a client that is idle for longer, which could fail the next message of a pool. */
const IDLE_LIMIT = 2 ** 31 - 1;

/** An SMTP server that accepts every login and every message, and delivers none. */
export class SmtpMockServer implements Resource {
  readonly #fixedPort: number | undefined;
  readonly #context: ResourceContext;
  readonly #title: string;
  readonly #conversations = new Conversations();
  #server: Server | undefined;
  #port = 0;
  #resets = 0;

  constructor(port: number | undefined, context: ResourceContext) {
    this.#fixedPort = port;
    this.#context = context;
    this.#title = titleOf(context.declaration);
    if (port) context.refuseParallel('port', `port ${port} is fixed`);
  }

  async diagnose(): Promise<string> {
    await this.#drivers();
    return 'smtp-server and postal-mime are installed';
  }

  #drivers(): Promise<[typeof import('smtp-server'), typeof import('postal-mime')]> {
    return importPeer('smtp-server postal-mime', this.#title, () =>
      Promise.all([import('smtp-server'), import('postal-mime')]),
    );
  }

  async start(): Promise<void> {
    const { site, declaration } = this.#context;
    const [{ SMTPServer }, { default: PostalMime }] = await this.#drivers();
    const smtp = new SMTPServer({
      // No client would trust our certificate, and most give up when they are offered one that they do not trust.
      disabledCommands: ['STARTTLS'],
      authOptional: true,
      allowInsecureAuth: true,
      authMethods: ['PLAIN', 'LOGIN', 'CRAM-MD5', 'XOAUTH2'],
      disableReverseLookup: true,
      socketTimeout: IDLE_LIMIT,
      logger: false,
      onAuth: ({ username }, _, done) => done(null, { user: username || 'anyone' }),
      onMailFrom: (_, session, done) => {
        this.#conversations.beginMessage(session);
        done();
      },
      onData: (stream, session, done) => {
        this.#receive(stream, session, (bytes) => PostalMime.parse(bytes)).then(() => done(), done);
      },
    });
    // A client that hangs up rudely is no fault of the scenario.
    smtp.on('error', () => {});
    this.#server = smtp.server.on('connection', (socket) => this.#conversations.add(socket.setNoDelay()));
    this.#port = await listen(
      smtp.server,
      site.bindAddress,
      this.#fixedPort,
      `${this.#title} (${declaration.place()})`,
    );
  }

  endpoint(reader: Reader): Endpoint {
    const host = this.#context.site.hostFor(reader);
    return { host, ports: new Map([['smtp', this.#port]]), url: `smtp://${hostAndPort(host, this.#port)}` };
  }

  settle(): Promise<boolean> {
    return this.#conversations.settle();
  }

  async reset(): Promise<void> {
    this.#resets++;
    this.#conversations.dropUnfinished();
  }

  async stop(): Promise<void> {
    const closed = new Promise<unknown>((resolve) => (this.#server ? this.#server.close(resolve) : resolve(undefined)));
    this.#conversations.dropAll();
    await closed;
  }

  async #receive(
    stream: SMTPServerDataStream,
    session: SMTPServerSession,
    parse: (bytes: Buffer) => Promise<Mime>,
  ): Promise<void> {
    const { name, config, journal } = this.#context;
    const resets = this.#resets;
    const recipients = session.envelope.rcptTo.map(({ address }) => address);
    const limit = config.settings.limits.body_size;
    const chunks: Buffer[] = [];
    let size = 0;
    // To its end even when it is too large: only then can the client be told.
    for await (const chunk of stream) {
      size += chunk.length;
      if (size <= limit) chunks.push(chunk);
    }
    try {
      if (size > limit) throw new Error(`it is larger than ${limit} bytes. If that is right, raise "limits.body_size"`);
      const email = await toEmail(await parse(Buffer.concat(chunks)));
      if (resets === this.#resets)
        journal.record({ kind: 'email', from: callerOf(config), to: name, recipients, email });
    } catch (error) {
      const fault = new ColdframeError(
        `${this.#title} cannot read an email to ${recipients.join(', ')}: ${messageOf(error)}.`,
      );
      if (resets === this.#resets) journal.fail(fault);
      throw Object.assign(new Error(fault.message), { responseCode: 554 });
    } finally {
      this.#conversations.endMessage(session);
    }
  }
}
