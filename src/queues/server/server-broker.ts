import { attemptInTurn } from '../../errors/attempt-all.ts';
import { ColdframeError, indent } from '../../errors/coldframe-error.ts';
import { portOf, type Reader } from '../../network/address.ts';
import { networkReason } from '../../network/listen.ts';
import type { Endpoint, ResourceContext } from '../../resource/resource.ts';
import { placementOf, reachServer, superviseServer } from '../../resource/server.ts';
import { titleOf } from '../../resource/title.ts';
import type { Probe } from '../../runtimes/readiness/check.ts';
import type { Supervisor } from '../../runtimes/supervisor.ts';
import { withDeadline } from '../../time/deadline.ts';
import type { Broker, BrokerListener, WireMessage } from '../broker.ts';
import type { BrokerOptions, Driver, LeaveOrder, Place, Session, SessionListener } from './driver.ts';
import { addressOf, ownPlace, usersPlace } from './place.ts';

/** Most brokers cannot tell whether a consumer is at work, so an unanswered publish gets this long. */
const TIME_TO_ANSWER = 50;

/** A broker outside the tester: a local process, a container, or a server that the user has. */
export class ServerBroker implements Broker {
  readonly product: string;
  readonly syntax: Broker['syntax'];
  readonly carries: Broker['carries'];
  readonly #driver: Driver;
  readonly #options: BrokerOptions;
  readonly #context: ResourceContext;
  readonly #placement: ReturnType<typeof placementOf>;
  #supervisor: Supervisor | undefined;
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
    this.#placement = placementOf(options, context);
    if (options.url === undefined) return;
    this.#place('tester');
    if (!driver.keepsLanesApart) {
      context.refuseParallel('url', `lanes would see each other's messages on one ${driver.product} server`);
    }
  }

  async diagnose(): Promise<string> {
    await this.#driver.load?.();
    return this.#placement === 'process' ? this.#driver.locate() : `${this.product}, by its ${this.#placement}`;
  }

  async start(listener: BrokerListener): Promise<void> {
    this.#listener = listener;
    await this.diagnose();
    if (this.#placement !== 'url') {
      const driver = this.#driver;
      const recipe = { ...driver.recipe, ready: () => this.#probe() };
      this.#supervisor = superviseServer(recipe, this.#options, this.#context);
      await this.#supervisor.runtime.provision();
    }
    await this.#bringUp({ fresh: true });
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
    await this.#supervisor?.kill();
    await this.#bringUp({ fresh: false });
  }

  stop(): Promise<void> {
    const session = this.#session;
    const mustTidy = session && this.#mustTidy && !this.#isLost;
    return attemptInTurn([
      () => mustTidy && this.#inTime('Cleaning up', session.leave?.() ?? session.reset()),
      () => this.#forgetLeaveTask?.(),
      () => this.#hangUp(),
      () => this.#driver.dispose?.(),
      () => this.#supervisor?.dispose(),
    ]);
  }

  endpoint(reader: Reader): Endpoint {
    const place = this.#place(reader);
    return this.#driver.endpoint?.(place, reader) ?? { host: place.host, ports: place.ports, url: place.url.href };
  }

  get #connected(): Session {
    if (this.#session) return this.#session;
    throw new ColdframeError('there is no connection');
  }

  get #mustTidy(): boolean {
    return this.#placement === 'url' && this.#options.reset;
  }

  /** Only once the topics were found empty: from then on, what they hold is the lane's. */
  #leaveWordWithJanitor(): void {
    const task = this.#connected.leaveTask;
    if (!task) return;
    const place = this.#place('tester');
    const { topics } = this.#options;
    const data: LeaveOrder = { ...task.data, url: place.url.href, host: place.host, port: portOf(place) ?? 0, topics };
    this.#forgetLeaveTask = this.#context.janitor.watch({ kind: 'task', module: task.module.href, data });
  }

  #place(reader: Reader): Place {
    if (this.#supervisor) return ownPlace(this.#supervisor.runtime.address(reader), this.#driver);
    return usersPlace(this.#options.url ?? '', this.#driver, reader, this.#context);
  }

  #probe(): Probe {
    const place = this.#place('tester');
    return {
      waitingFor: `an answer from ${this.product} at ${addressOf(place)}`,
      attempt: (signal) => this.#driver.greet(place, signal),
    };
  }

  async #bringUp({ fresh }: { fresh: boolean }): Promise<void> {
    const supervisor = this.#supervisor;
    if (supervisor) supervisor.mayExit = false;
    await (supervisor?.start({ fresh }) ?? reachServer([this.#probe()], this.#context, this.#options.ready?.timeout));
    let session: Session | undefined;
    const listener: SessionListener = {
      received: (message) => {
        this.#answerIsDue = 0;
        this.#listener.received(message);
      },
      lost: (reason) => session && session === this.#session && this.#lose(reason),
      found: (occupied) => fresh && this.#refuseForeign(occupied),
    };
    const connecting = this.#driver.connect(this.#place('tester'), listener, supervisor?.output);
    session = await this.#inTime('Connecting', connecting);
    this.#session = session;
    this.#isLost = false;
  }

  #lose(reason: unknown): void {
    const supervisor = this.#supervisor;
    this.#isLost = true;
    // Its exit may be noticed only after the scenario, and is no second failure.
    if (supervisor) supervisor.mayExit = true;
    this.#listener.lost(`${networkReason(reason)}${supervisor ? `\n${indent(supervisor.output.describe())}` : ''}`);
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
