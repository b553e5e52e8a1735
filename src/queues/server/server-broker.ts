import { attemptInTurn } from '../../errors/attempt-all.ts';
import { ColdframeError, indent } from '../../errors/coldframe-error.ts';
import { portOf, type Reader } from '../../network/address.ts';
import { networkReason } from '../../network/listen.ts';
import type { Endpoint, ResourceContext } from '../../resource/resource.ts';
import { titleOf } from '../../resource/title.ts';
import { withDeadline } from '../../time/deadline.ts';
import type { Broker, BrokerListener, WireMessage } from '../broker.ts';
import { BrokerHost } from './broker-host.ts';
import type { BrokerOptions, Driver, LeaveOrder, Session, SessionListener } from './driver.ts';

/** Most brokers cannot tell whether a consumer is at work, so an unanswered publish gets this long. */
const TIME_TO_ANSWER = 50;

/** The tester's session with a broker that runs outside of it, from the first connection to the last clean-up. */
export class ServerBroker implements Broker {
  readonly product: string;
  readonly syntax: Broker['syntax'];
  readonly carries: Broker['carries'];
  readonly #driver: Driver;
  readonly #options: BrokerOptions;
  readonly #context: ResourceContext;
  readonly #host: BrokerHost;
  #listener!: BrokerListener;
  #session: Session | undefined;
  #isLost = false;
  #answerIsDue = 0;
  #forgetLeaveTask: (() => void) | undefined;

  constructor(driver: Driver, options: BrokerOptions, context: ResourceContext) {
    ({ product: this.product, syntax: this.syntax, carries: this.carries } = driver);
    this.#driver = driver;
    this.#options = options;
    this.#context = context;
    this.#host = new BrokerHost(driver, options, context);
  }

  async diagnose(): Promise<string> {
    const { placement } = this.#host;
    await this.#driver.load?.();
    return placement === 'process' ? this.#driver.locate() : `${this.product}, by its ${placement}`;
  }

  async start(listener: BrokerListener): Promise<void> {
    this.#listener = listener;
    await this.diagnose();
    await this.#host.start();
    await this.#connect((occupied) => this.#refuseForeign(occupied));
    if (this.#mustTidy) this.#leaveWordWithJanitor();
  }

  publish(message: WireMessage): Promise<void> {
    this.#answerIsDue = performance.now() + TIME_TO_ANSWER;
    return this.#connected.publish(message);
  }

  get request(): Broker['request'] {
    return this.#session?.request?.bind(this.#session);
  }

  async catchUp(): Promise<boolean> {
    const isBusy = await this.#connected.catchUp();
    // Without a reset, the work in flight may be anyone's.
    return (isBusy && this.#options.reset) || performance.now() < this.#answerIsDue;
  }

  async baseline(): Promise<void> {
    if (this.#options.reset) await this.#connected.baseline?.();
    await this.reset();
  }

  async reset(): Promise<void> {
    if (this.#options.reset) await this.#connected.reset();
  }

  get needsRebuild(): boolean | undefined {
    return this.#session?.needsRebuild;
  }

  get rebuild(): Broker['rebuild'] {
    return this.#options.reset ? this.#session?.rebuild?.bind(this.#session) : undefined;
  }

  async recover(): Promise<void> {
    await this.#hangUp();
    await this.#host.restart();
    await this.#connect(() => {});
  }

  stop(): Promise<void> {
    const session = this.#session;
    const mustTidy = session && this.#mustTidy && !this.#isLost;
    return attemptInTurn([
      () => mustTidy && this.#inTime('Cleaning up', session.leave?.() ?? session.reset()),
      () => this.#forgetLeaveTask?.(),
      () => this.#hangUp(),
      () => this.#driver.dispose?.(),
      () => this.#host.stop(),
    ]);
  }

  endpoint(reader: Reader): Endpoint {
    const place = this.#host.place(reader);
    return this.#driver.endpoint?.(place, reader) ?? { host: place.host, ports: place.ports, url: place.url.href };
  }

  get #connected(): Session {
    if (this.#session) return this.#session;
    throw new ColdframeError('there is no connection');
  }

  get #mustTidy(): boolean {
    return this.#host.placement === 'url' && this.#options.reset;
  }

  /** Only once the topics were found empty: from then on, what they hold is the lane's. */
  #leaveWordWithJanitor(): void {
    const task = this.#connected.leaveTask;
    if (!task) return;
    const place = this.#host.place('tester');
    const { topics } = this.#options;
    const data: LeaveOrder = { ...task.data, url: place.url.href, host: place.host, port: portOf(place) ?? 0, topics };
    this.#forgetLeaveTask = this.#context.janitor.watch({ kind: 'task', module: task.module.href, data });
  }

  async #connect(found: SessionListener['found']): Promise<void> {
    let session: Session | undefined;
    const listener: SessionListener = {
      received: (message) => {
        this.#answerIsDue = 0;
        this.#listener.received(message);
      },
      lost: (reason) => session && session === this.#session && this.#lose(reason),
      found,
    };
    const connecting = this.#driver.connect(this.#host.place('tester'), listener, this.#host.output);
    session = await this.#inTime('Connecting', connecting);
    this.#session = session;
    this.#isLost = false;
  }

  #lose(reason: unknown): void {
    const { output } = this.#host;
    this.#isLost = true;
    this.#host.expectExit();
    this.#listener.lost(`${networkReason(reason)}${output ? `\n${indent(output.describe())}` : ''}`);
  }

  #refuseForeign(occupied: readonly string[]): void {
    if (occupied.length === 0 || !this.#mustTidy) return;
    throw this.#context.declaration.error(
      ['url'],
      `names a server that already holds messages on ${occupied.map((topic) => `"${topic}"`).join(', ')}, which a reset would remove. ` +
        'Remove them yourself, or set "reset: false"',
    );
  }

  async #hangUp(): Promise<void> {
    const session = this.#session;
    this.#session = undefined;
    // A connection to a dead server has nothing to lose.
    if (session) await this.#inTime('Closing', session.close()).catch(() => {});
  }

  async #inTime<T>(what: string, work: Promise<T>): Promise<T> {
    const { declaration, config } = this.#context;
    try {
      return await withDeadline(
        config.settings.timeouts.request,
        `${titleOf(declaration)}: ${what.toLowerCase()}`,
        work,
      );
    } catch (error) {
      if (error instanceof ColdframeError) throw error;
      const problem = `${titleOf(declaration)} (${declaration.place()}) failed while ${what.toLowerCase()}`;
      throw new ColdframeError(`${problem}: ${networkReason(error)}`, { cause: error });
    }
  }
}
