import { setTimeout as pause } from 'node:timers/promises';
import { messageOf } from '../errors/coldframe-error.ts';
import type { LaneParts } from '../lane/assemble.ts';
import { showValue } from '../match/index.ts';
import { callerScenario } from '../scenario/caller-scenario.ts';
import { isAssertionError } from '../scenario/claim.ts';
import { secretsOf } from '../scenario/record.ts';
import type { Service } from '../services/service.ts';
import { stringifyJson } from '../values/json.ts';

const INTERVAL = 500;
const ONE_TRY = 5000;

/** Asks a deployed service for its version, with the environment's headers and its own TLS settings. */
export class VersionCheck {
  readonly #lane: LaneParts;
  readonly #service: Service;
  readonly #expected: string;

  constructor(lane: LaneParts, service: Service, expected: string) {
    const { declaration } = service.context;
    const { url, gate } = service.options;
    if (url === undefined) throw declaration.error([], 'needs a "url" for --expect-version. Is --env missing?');
    if (!gate?.version) {
      throw declaration.error(
        [],
        'needs "gate.version" for --expect-version, such as { http: /health, at: $.version }',
      );
    }
    if (gate.version.at && gate.version.header) throw declaration.error(['gate', 'version'], 'takes "at" or "header"');
    this.#lane = lane;
    this.#service = service;
    this.#expected = expected;
  }

  /** Undefined once it reports the version. If the signal comes first, what was last seen instead. */
  async wait(signal: AbortSignal, tell: (seen: string) => void): Promise<string | undefined> {
    let last = 'It gave no answer.';
    while (!signal.aborted) {
      try {
        const seen = await this.mismatch(signal);
        if (seen === undefined) return undefined;
        if (seen !== last) tell(seen);
        last = seen;
        await pause(INTERVAL, undefined, { signal });
      } catch (error) {
        if (!signal.aborted) throw error;
      }
    }
    return last;
  }

  /** Undefined when it reports exactly the expected version. A service in mid-deploy may answer anything, or nothing. */
  async mismatch(signal: AbortSignal): Promise<string | undefined> {
    const { http = '', at, header } = this.#service.options.gate?.version ?? {};
    const scenario = callerScenario('version', 'a version check', this.#lane);
    try {
      const response = (
        await scenario.http(this.#service.name).get(http, { signal, timeout: ONE_TRY })
      ).expectSuccess();
      if (header) response.expectHeader(header, '{{any}}');
      const value = header ? (response.headers[header.toLowerCase()] ?? '') : at ? response.at(at) : response.text;
      const text = typeof value === 'string' ? value.trim() : stringifyJson(value);
      return text === this.#expected ? undefined : secretsOf(scenario).mask(`It reports ${showValue(text)}.`);
    } catch (error) {
      if (isAssertionError(error)) return secretsOf(scenario).mask(messageOf(error));
      throw error;
    }
  }
}
