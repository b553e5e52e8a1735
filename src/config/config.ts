import type { ZodType } from 'zod';
import type { Settings } from './settings.ts';

export type Variables = Readonly<Record<string, string>>;
export type Section = 'mocks' | 'databases' | 'queues' | 'resources' | 'services';
export type KeyPath = readonly (string | number)[];

/** One named entry of a section, with variables expanded. Its kind brings the schema for its keys. */
export interface Declaration {
  readonly name: string;
  readonly section: Section;
  /** Not yet validated. For questions that come before the kind is known, such as "is it a container?". */
  readonly raw: Readonly<Record<string, unknown>>;
  /** "file:line" of the entry, or of a key inside it. A key that is not written falls back to its parent. */
  place(...key: KeyPath): string;
  /** Throws a ColdframeError that lists every problem with its file, line, key and nearest valid name. */
  parse<T>(schema: ZodType<T>): T;
  /** An error about one key, worded like those of `parse`. */
  error(key: KeyPath, problem: string): Error;
}

export interface Config {
  /** Absolute path of coldframe.yml. */
  readonly file: string;
  /** The folder that relative paths start from. */
  readonly directory: string;
  /** The overlay in use, from COLDFRAME_ENV. */
  readonly environment: string | undefined;
  /** The env files under the real environment, with YAMLDIR and TESTER_ADDRESS. */
  readonly variables: Variables;
  /** Whether the user set TESTER_ADDRESS, in the environment or an env file. */
  readonly testerAddressIsSet: boolean;
  readonly settings: Settings;
  /** In the order written. Names are unique across sections. */
  readonly declarations: readonly Declaration[];
}

export interface ConfigOptions {
  /** Default: COLDFRAME_CONFIG, or else environments/coldframe.yml. */
  readonly config?: string;
  /** The overlay's name. Default: COLDFRAME_ENV. */
  readonly environment?: string;
  /** Default: process.env. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** Default: process.cwd(). */
  readonly cwd?: string;
}
