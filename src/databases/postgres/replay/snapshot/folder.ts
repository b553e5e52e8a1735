import { createHash } from 'node:crypto';
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { z } from 'zod';
import { ColdframeError, indent, messageOf } from '../../../../errors/coldframe-error.ts';
import { displayPath } from '../../../../files/display-path.ts';
import { readText } from '../../../../files/read-text.ts';
import { FORMAT, mapTexts, type ScenarioFile, type StartUpFile, scenarioFile, startUpFile } from './format.ts';
import type { Inputs } from './inputs.ts';
import { writeSnapshot } from './write.ts';

export const HOW_TO_RECORD = 'To record it, run it with "snapshot: record".';

/** Stands in a file for what `{{unique}}` added. */
const UNIQUE = '<unique-part>';

/** A snapshot that is missing or out of date, as opposed to one that is damaged. */
export class NeedsRecording extends ColdframeError {}

export interface ScenarioKey {
  readonly id: string;
  /** What `{{unique}}` adds in this run of it. */
  readonly unique: string;
}

type Content<File> = Omit<File, 'format' | keyof Inputs>;

/** The snapshot files of one database. */
export class SnapshotFolder {
  readonly startUpPath: string;
  readonly #path: string;
  readonly #inputs: Inputs;
  #startUp: { readonly version: string; readonly file: StartUpFile } | undefined;

  constructor(path: string, inputs: Inputs) {
    this.#path = path;
    this.#inputs = inputs;
    this.startUpPath = join(path, 'start-up.yml');
  }

  /** The hash tells apart ids that differ only in case or punctuation, or beyond the cut. */
  pathOf(id: string): string {
    const [, feature = '', name = id] = /^(?:.*?\/)??([^/]*)\.feature(?:\.md)?: (.*)$/s.exec(id) ?? [];
    const hash = createHash('sha256').update(id).digest('hex').slice(0, 8);
    return join(this.#path, slug(feature), `${slug(name) || 'scenario'}-${hash}.yml`);
  }

  /** As it is now: a lane that records may have added to it. */
  readStartUp(): StartUpFile {
    const stats = statSync(this.startUpPath, { throwIfNoEntry: false });
    const version = `${stats?.ino} ${stats?.size} ${stats?.mtimeMs}`;
    if (this.#startUp?.version !== version) {
      this.#startUp = { version, file: this.#read(this.startUpPath, startUpFile, "the services' start-up") };
    }
    return this.#startUp.file;
  }

  readScenario({ id, unique }: ScenarioKey): ScenarioFile {
    const file = this.#read(this.pathOf(id), scenarioFile, `the scenario "${id}"`);
    return mapTexts(file, (text) => swap(text, UNIQUE, unique));
  }

  writeStartUp(content: Content<StartUpFile>, constants: ReadonlySet<string>): void {
    writeSnapshot(this.startUpPath, startUpFile.parse({ format: FORMAT, ...this.#inputs, ...content }), constants);
  }

  writeScenario({ id, unique }: ScenarioKey, content: Content<ScenarioFile>, constants: ReadonlySet<string>): void {
    const file = scenarioFile.parse({ format: FORMAT, ...this.#inputs, ...content });
    const stored = mapTexts(file, (text) => swap(text, unique, UNIQUE));
    writeSnapshot(this.pathOf(id), stored, constants);
  }

  #read<File extends Inputs>(path: string, schema: z.ZodType<File>, subject: string): File {
    const shown = displayPath(path);
    if (!existsSync(path)) throw new NeedsRecording(`There is no snapshot of ${subject} at ${shown}. ${HOW_TO_RECORD}`);
    const damaged = (problem: string): Error =>
      new ColdframeError(`The snapshot ${shown} cannot be read:\n${indent(problem)}\n${HOW_TO_RECORD}`);
    let data: { format?: unknown } | null;
    try {
      data = parse(readText(path, 'the snapshot'));
    } catch (error) {
      throw damaged(messageOf(error));
    }
    if (data?.format !== FORMAT) throw damaged(`Its format is ${data?.format}, and this Coldframe reads ${FORMAT}.`);
    const { data: file, error } = schema.safeParse(data);
    if (!file) throw damaged(z.prettifyError(error as z.ZodError));
    const changed = (['migrations', 'fixtures'] as const).filter((input) => file[input] !== this.#inputs[input]);
    if (changed.length === 0) return file;
    throw new NeedsRecording(`The ${changed.join(' and ')} have changed since ${shown} was recorded. ${HOW_TO_RECORD}`);
  }
}

/** Undefined for a file that cannot be used. */
export function ifUsable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof ColdframeError) return undefined;
    throw error;
  }
}

function swap(text: string, from: string, to: string): string {
  return text.replaceAll(from, to).replaceAll(from.toUpperCase(), to.toUpperCase());
}

function slug(text: string): string {
  const words = text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  return (words.match(/[a-z\d]+/g) ?? []).join('-').slice(0, 60);
}
