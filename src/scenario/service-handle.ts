import { AssertionError } from 'chai';
import { attachedNames } from '../config/attach.ts';
import { ColdframeError } from '../errors/coldframe-error.ts';
import { compare, describePattern, type Pattern, searchPattern } from '../match/index.ts';
import { describeExit } from '../runtimes/runtime.ts';
import type { Supervisor } from '../runtimes/supervisor.ts';
import { learnVariables } from '../secrets/variables.ts';
import type { Service } from '../services/service.ts';
import { Refutation, type Wait } from './claim.ts';
import type { Scenario } from './scenario.ts';

/** Controls and observes one service. Whatever is done to it is undone after the scenario. */
export class ServiceHandle {
  readonly #scenario: Scenario;
  readonly #service: Service;

  constructor(scenario: Scenario, service: Service) {
    this.#scenario = scenario;
    this.#service = service;
  }

  /** Returns when it is ready. */
  async start(): Promise<void> {
    if (this.#supervisor.instance) {
      throw new ColdframeError(`"${this.#service.name}" is running already. Stop it first, or restart it.`);
    }
    this.#begin('is started');
    await this.#service.start({ fresh: false });
    this.#note('is ready');
  }

  /** Sends its stop signal, and kills it after the grace period. */
  async stop(): Promise<void> {
    this.#begin('is stopped');
    await this.#service.halt('stop');
  }

  async kill(): Promise<void> {
    this.#begin('is killed');
    await this.#service.halt('kill');
  }

  async restart(): Promise<void> {
    await this.stop();
    await this.start();
  }

  /** Restarts it with more variables, or starts it with them if it is not running. */
  async runWith(variables: Readonly<Record<string, string>>): Promise<void> {
    const { plan } = this.#service;
    if (this.#supervisor.instance) await this.stop();
    learnVariables(Object.entries(variables), this.#scenario.config.settings.secrets);
    plan.overrides = { ...plan.overrides, ...variables };
    await this.start();
  }

  /** For the rest of the scenario, its exit is no failure. */
  allowExit(): void {
    this.#supervisor.mayExit = true;
  }

  /** Waits for a log line of this scenario that holds the text, which may have placeholders. Returns the line. */
  async expectLog(expected: string | Pattern, wait: Wait = {}): Promise<string> {
    const { pattern, find } = this.#logSearch(expected);
    const check = (): string => {
      const line = find();
      if (line !== undefined) return line;
      throw new AssertionError(`"${this.#service.name}" logged no line that is ${describePattern(pattern)}.`);
    };
    const line = await this.#scenario.claim({ check, looksAt: 'journal' }, wait);
    this.#scenario.expect(line, 'matches', pattern);
    return line;
  }

  async expectNoLog(expected: string | Pattern, wait: Wait = {}): Promise<void> {
    const { pattern, find } = this.#logSearch(expected);
    const check = (): void => {
      const line = find();
      if (line !== undefined)
        throw new Refutation(`"${this.#service.name}" logged ${describePattern(pattern)}:\n  ${line}`);
    };
    await this.#scenario.claim({ check, looksAt: 'journal', about: 'absence' }, wait);
  }

  /** Waits for it to have exited. */
  async expectExit(code: number, wait: Wait = {}): Promise<void> {
    this.#refuseIfAttached('exit code');
    this.allowExit();
    const check = (): void => {
      const { lastExit } = this.#supervisor;
      if (lastExit?.code === code) return;
      const expectation = `Expected "${this.#service.name}" to have exited with code ${code}, but it`;
      if (lastExit) throw new Refutation(`${expectation} ${describeExit(lastExit)}.`);
      throw new AssertionError(`${expectation} ${this.#supervisor.instance ? 'is running' : 'was never started'}.`);
    };
    await this.#scenario.claim({ check, looksAt: 'journal' }, wait);
  }

  get #supervisor(): Supervisor {
    const { supervisor, name } = this.#service;
    this.#scenario.registry.requireOwnLane(`to stop, start or watch "${name}"`);
    if (supervisor) return supervisor;
    throw new ColdframeError(`"${name}" has a "url", so Coldframe can neither control it nor read its logs.`);
  }

  /** `find` reads each event once, however often it is called. */
  #logSearch(expected: string | Pattern): { pattern: Pattern; find(): string | undefined } {
    const { name, options, context } = this.#service;
    this.#scenario.registry.requireOwnLane(`the logs of "${name}"`);
    this.#refuseIfAttached('logs');
    if (this.#supervisor && options.ignore_logs) {
      throw context.declaration.error(['ignore_logs'], 'hides the logs that this step asks about');
    }
    const pattern = typeof expected === 'string' ? searchPattern(expected, this.#scenario.variables) : expected;
    const { journal } = this.#scenario;
    const { events } = journal;
    let next = 0;
    const find = (): string | undefined => {
      for (; next < events.length; next++) {
        const event = events[next];
        if (event?.kind === 'log' && event.source === name && compare(event.text, pattern, 'matches').ok)
          return event.text;
      }
      if (journal.droppedLogs(name) === 0) return undefined;
      throw new ColdframeError(
        `"${name}" has logged more than a scenario keeps, so nobody can tell whether it logged ${describePattern(pattern)}. ` +
          'Make it log less, or raise "limits.log_size" in coldframe.yml.',
      );
    };
    return { pattern, find };
  }

  #refuseIfAttached(subject: string): void {
    const { name } = this.#service;
    if (!attachedNames(this.#scenario.config.variables).includes(name)) return;
    throw new ColdframeError(`"${name}" is attached (COLDFRAME_ATTACH), so Coldframe cannot see its ${subject}.`);
  }

  #begin(what: string): void {
    void this.#supervisor;
    this.#scenario.beginAction();
    this.#note(what);
  }

  #note(text: string): void {
    this.#scenario.journal.record({ kind: 'note', source: this.#service.name, text });
  }
}
