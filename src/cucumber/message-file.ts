import { closeSync, mkdirSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Envelope } from '@cucumber/messages';

/** Unlike Cucumber's own message formatter, it takes messages of ours, and loses none when the process exits. */
export class MessageFile {
  readonly #descriptor: number;
  #pending = '';

  constructor(path: string) {
    mkdirSync(dirname(path), { recursive: true });
    // A new file, so that nobody who has the old one open writes into ours.
    rmSync(path, { force: true });
    this.#descriptor = openSync(path, 'w');
  }

  add(envelope: Envelope): void {
    this.#pending += `${JSON.stringify(envelope)}\n`;
    if (envelope.testRunHookStarted || envelope.testCaseFinished) this.#flush();
  }

  close(): void {
    this.#flush();
    closeSync(this.#descriptor);
  }

  #flush(): void {
    writeFileSync(this.#descriptor, this.#pending);
    this.#pending = '';
  }
}
