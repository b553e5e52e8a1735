import { setTimeout as pause } from 'node:timers/promises';
import { indent } from '../../errors/coldframe-error.ts';
import { displayPath } from '../../files/display-path.ts';
import { type Address, LOOPBACK, type Reader } from '../../network/address.ts';
import { knock } from '../../network/listen.ts';
import { claimPort, type PortClaim } from '../../network/port-claim.ts';
import { shellWord } from '../../report/shell.ts';
import type { ResourceContext } from '../../resource/resource.ts';
import { runCommand } from '../../runtimes/process/run-command.ts';
import type { Exit, Instance, PortSpec, Runtime } from '../../runtimes/runtime.ts';
import type { LaunchPlan } from '../launch.ts';
import { confirmation } from './confirmation.ts';
import { AttachEnvFile } from './env-file.ts';

/** Shorter than any program's restart, so that one by a debugger's button is seen. */
const POLL_INTERVAL = 15;

/** A service that the user runs. Where another runtime starts or stops a program, this one asks, and waits. */
export class AttachedRuntime implements Runtime {
  readonly reader = 'process';
  readonly #specs: readonly PortSpec[];
  readonly #plan: LaunchPlan;
  readonly #context: ResourceContext;
  readonly #file: AttachEnvFile;
  readonly #ports = new Map<string, number>();
  readonly #claims: PortClaim[] = [];
  #starts = 0;
  #shown = '';
  #isLetGo = false;

  constructor(ports: readonly PortSpec[], plan: LaunchPlan, context: ResourceContext) {
    this.#specs = ports;
    this.#plan = plan;
    this.#context = context;
    this.#file = new AttachEnvFile(context);
  }

  async provision(): Promise<void> {
    for (const { name, target } of this.#specs) {
      // Outside its container too, a program listens on the port that it has inside.
      const claim = target === undefined ? await claimPort() : undefined;
      if (claim) this.#claims.push(claim);
      this.#ports.set(name, claim?.port ?? target ?? 0);
    }
  }

  address(reader: Reader): Address {
    return {
      host: reader === 'container' ? this.#context.site.hostFor(reader) : LOOPBACK,
      ports: new Map(this.#ports),
    };
  }

  async launch(): Promise<Instance> {
    const { name, janitor } = this.#context;
    const start = ++this.#starts;
    const launch = this.#plan.forUser();
    const busy = await this.#busyPort();
    if (busy) {
      // It has an earlier run's addresses, or began before the reset had ended.
      this.#ask(start, `Something listens on its port ${busy} already. Stop that first.`);
      await this.#untilGone();
    }
    this.#file.write(launch.own);
    const instructions = this.#instructions();
    const ending = this.#tcpPorts.length > 0 ? '' : ', and press Enter when it is ready';
    this.#ask(start, `Start it now${ending}.${instructions === this.#shown ? '' : `\n${indent(instructions)}`}`);
    this.#shown = instructions;
    if (ending) await confirmation(name);

    let end = (_exit: Exit): void => {};
    const exited = new Promise<Exit>((resolve) => {
      end = resolve;
    });
    const halt = async (verb: string): Promise<Exit> => {
      if (!this.#isLetGo) {
        this.#ask(start, `${verb} it now${ending && ', and press Enter'}: the scenarios need it to start anew.`);
        await (ending ? confirmation(name) : this.#untilGone());
      }
      end({ code: null, signal: null });
      return exited;
    };
    return {
      exited,
      stop: () => halt('Stop'),
      kill: () => halt('Kill'),
      run: (command, signal) => runCommand({ ...launch, command }, janitor, signal),
      knock: (port, signal) => knock(LOOPBACK, this.#ports.get(port) ?? 0, signal),
    };
  }

  /** The run is ending, and need not wait for the user. */
  letGo(): void {
    this.#isLetGo = true;
  }

  async moveFromLostPorts(): Promise<boolean> {
    return false;
  }

  async dispose(): Promise<void> {
    this.#file.remove();
    for (const claim of this.#claims.splice(0)) claim.release();
    if (this.#shown) this.#ask(this.#starts, 'The run is over. You can stop it.');
  }

  get #tcpPorts(): number[] {
    return this.#specs.filter(({ protocol }) => protocol !== 'udp').map(({ name }) => this.#ports.get(name) ?? 0);
  }

  #instructions(): string {
    const { command, cwd, own } = this.#plan.forUser();
    const shadowed = Object.keys(own).filter((name) => (process.env[name] ?? own[name]) !== own[name]);
    return [
      `Folder:   ${displayPath(cwd)}`,
      `Command:  ${command.map(shellWord).join(' ') || 'that of its image'}`,
      `Ports:    ${[...this.#ports].map(([name, port]) => `${name} ${port}`).join(', ') || 'none'}`,
      `Env file: ${this.#file.path}`,
      ...Object.entries(own).map(([name, value]) => `  ${name}=${value}`),
      ...(shadowed.length > 0
        ? [`For "node --env-file", which keeps a variable that is set, first unset: ${shadowed.join(' ')}`]
        : []),
      'No wait has a time limit, and Ctrl-C ends the run.',
    ].join('\n');
  }

  /** The number sets each start's requests apart, since a notice is told only once. */
  #ask(start: number, request: string): void {
    this.#context.notice(`"${this.#context.name}" is attached (start ${start}). ${request}`);
  }

  /** With no deadline for the connection: a program at a breakpoint may be slow to accept, and is still there. */
  async #busyPort(): Promise<number | undefined> {
    for (const port of this.#tcpPorts) {
      const isBusy = await knock(LOOPBACK, port).then(
        () => true,
        (error: NodeJS.ErrnoException) => error.code === 'ETIMEDOUT',
      );
      if (isBusy) return port;
    }
    return undefined;
  }

  async #untilGone(): Promise<void> {
    while (!this.#isLetGo && (await this.#busyPort())) await pause(POLL_INTERVAL);
  }
}
