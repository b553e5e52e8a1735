import { validateHeaderName, validateHeaderValue } from 'node:http';
import { ColdframeError } from '../errors/coldframe-error.ts';
import type { HeaderMap } from '../journal/events.ts';
import { QueueHandle } from './queue/queue-handle.ts';
import type { Scenario } from './scenario.ts';

/** Someone who uses the system. Each has their own headers and cookies, for one scenario. */
export class Actor {
  readonly name: string;
  readonly scenario: Scenario;
  readonly #headers = new Map<string, string>();

  constructor(name: string, scenario: Scenario) {
    this.name = name;
    this.scenario = scenario;
  }

  /** Sent with each of this actor's HTTP requests, and as metadata with each gRPC call. */
  get headers(): HeaderMap {
    return Object.fromEntries(this.#headers);
  }

  /** With no name, each call goes to the queue that has its topic. */
  queue(name?: string): QueueHandle {
    return new QueueHandle(this.scenario, name, this.name);
  }

  /** Null takes the header away again. */
  setHeader(name: string, value: string | null): void {
    try {
      validateHeaderName(name);
      validateHeaderValue(name, value ?? '');
    } catch {
      throw new ColdframeError(
        `${JSON.stringify(name)} cannot be sent as a header: a name is letters, digits and "-", and a value has no line break and nothing beyond Latin-1.`,
      );
    }
    if (value === null) this.#headers.delete(name.toLowerCase());
    else this.#headers.set(name.toLowerCase(), value);
  }
}
