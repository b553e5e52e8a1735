import type { ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { InFlight } from '../../time/in-flight.ts';
import type { Call } from './call.ts';

/** How long the end of a scenario waits for a call. One that takes longer is taken to be slow on purpose. */
export const PATIENCE = 1000;

export interface OpenCall {
  /** Undefined while the request is still coming in. */
  call?: Call;
  /** The end of a scenario will not wait for it. */
  giveUp(): void;
}

/** The calls that a mock has not finished. */
export class Traffic {
  readonly #open = new Map<ServerResponse, OpenCall>();
  readonly #awaited = new InFlight();
  #hasCutShort = false;

  track(response: ServerResponse): OpenCall {
    const open: OpenCall = { giveUp: this.#awaited.begin() };
    this.#open.set(response, open);
    response.once('close', () => {
      this.#open.delete(response);
      open.giveUp();
    });
    return open;
  }

  /** Returns true if there was anything to wait for. */
  async settle(quiet: number): Promise<boolean> {
    const hadToWait = this.#hasCutShort || this.#awaited.size > 0;
    // What a caller does with its late answer must happen before the reset, and not in the next scenario.
    if (this.#hasCutShort) await sleep(quiet);
    this.#hasCutShort = false;
    if (!(await this.#awaited.drain(PATIENCE))) for (const { giveUp } of this.#open.values()) giveUp();
    return hadToWait;
  }

  cutShort(): void {
    this.#hasCutShort ||= this.#open.size > 0;
    for (const [response, { call }] of this.#open) {
      if (call) call.cutShort();
      else response.destroy();
    }
  }

  dropAll(): void {
    for (const [response, { call }] of this.#open) {
      call?.drop();
      response.destroy();
    }
  }
}
