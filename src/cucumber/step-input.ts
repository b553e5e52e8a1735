import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { ColdframeError } from '../errors/coldframe-error.ts';
import { displayPath } from '../files/display-path.ts';
import type { Actor } from '../scenario/actor.ts';
import type { Wait } from '../scenario/claim.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { parseDuration } from '../time/duration.ts';
import { Document } from './document.ts';

export interface StepArgument {
  readonly docString?: { readonly content: string; readonly mediaType?: string };
  readonly table?: readonly (readonly string[])[];
}

/** What one use of a built-in step says: its slots by name, and its doc string, table or file. */
export class StepInput {
  readonly #slots: ReadonlyMap<string, string>;
  readonly #argument: StepArgument;
  readonly #scenario: Scenario;
  readonly #featureFile: string;

  constructor(slots: ReadonlyMap<string, string>, argument: StepArgument, scenario: Scenario, featureFile: string) {
    this.#slots = slots;
    this.#argument = argument;
    this.#scenario = scenario;
    this.#featureFile = featureFile;
    const hasArgument = argument.docString !== undefined || argument.table !== undefined;
    // Either slip would otherwise drop part of what the scenario says.
    if (slots.has('colon') && !hasArgument) {
      throw new ColdframeError('This step ends in a colon, so a doc string or a table must follow it.');
    }
    if (hasArgument && !slots.has('colon')) {
      throw new ColdframeError(
        'A doc string or table follows this step, but only a step that ends in a colon reads one.',
      );
    }
  }

  get actor(): Actor {
    return this.#scenario.actor(this.optional('actor'));
  }

  get wait(): Wait {
    const kind = this.optional('wait');
    return kind ? { [kind]: this.duration('limit') } : {};
  }

  has(slot: string): boolean {
    return this.#slots.has(slot);
  }

  /** As written: placeholders are not filled in. */
  text(slot: string): string {
    const text = this.#slots.get(slot);
    if (text === undefined) throw new Error(`The step's notation has no required slot "${slot}".`);
    return text;
  }

  optional(slot: string): string | undefined {
    return this.#slots.get(slot);
  }

  /** With placeholders filled in. */
  filled(slot: string): string {
    return this.#scenario.fill(this.text(slot));
  }

  number(slot: string): number {
    return Number(this.text(slot));
  }

  /** From "once", "twice" or "3 times". */
  times(slot = 'times'): number | undefined {
    const text = this.optional(slot);
    return text === undefined ? undefined : ({ once: 1, twice: 2 }[text] ?? Number.parseInt(text, 10));
  }

  /** In milliseconds. */
  duration(slot: string): number | undefined {
    return parseDuration(this.optional(slot) ?? '');
  }

  get hasTable(): boolean {
    return this.#argument.table !== undefined;
  }

  /** Undefined when the step has an optional body and it was left out. */
  optionalDocument(): Document | undefined {
    const { docString } = this.#argument;
    const { variables } = this.#scenario;
    if (this.has('file')) return Document.fromFile(this.path(this.filled('file')), variables);
    if (this.hasTable) throw new ColdframeError('This step takes a doc string, not a table.');
    return docString && new Document(docString.content, docString.mediaType, variables);
  }

  document(): Document {
    const document = this.optionalDocument();
    if (document) return document;
    throw new ColdframeError('This step needs a doc string.');
  }

  /** Every row, the first included, as written. */
  table(): readonly (readonly string[])[] {
    if (this.#argument.table) return this.#argument.table;
    throw new ColdframeError('This step takes a table.');
  }

  /** A table of two columns, with or without the heading `| name | value |`. Placeholders are not filled in. */
  pairs(): [name: string, value: string][] {
    const rows = this.table();
    if (rows[0]?.length !== 2) throw new ColdframeError('This step takes a table of two columns: name and value.');
    const hasHeading = /^(name|variable|header|key|field)\|value$/i.test(rows[0].join('|'));
    return rows.slice(hasHeading ? 1 : 0).map(([name = '', value = '']) => [name, value]);
  }

  /** A file that a step names: beside the feature file, or else from the folder in which Cucumber runs. */
  path(written: string): string {
    const candidates = [...new Set([resolve(dirname(this.#featureFile), written), resolve(written)])];
    const found = candidates.find((candidate) => existsSync(candidate));
    if (found) return found;
    throw new ColdframeError(`There is no file "${written}". Looked for ${candidates.map(displayPath).join(' and ')}.`);
  }
}
