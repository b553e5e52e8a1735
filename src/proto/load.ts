import { existsSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import protobuf from 'protobufjs';
import { ColdframeError, messageOf } from '../errors/coldframe-error.ts';
import { suggest } from '../errors/nearest.ts';
import { displayPath } from '../files/display-path.ts';
import { readText } from '../files/read-text.ts';
import { builtInFile, isOptionsFile } from './built-in-files.ts';
import { addStandardTypes, addWellKnownTypes, declarationsIn, parseInto, WELL_KNOWN_FILES } from './root.ts';
import { ProtoSchema } from './schema.ts';

const SCALARS = Object.keys(protobuf.types.basic);
/** Holds descriptor.proto, api.proto and the like. */
const BUNDLED = dirname(createRequire(import.meta.url).resolve('protobufjs/package.json'));

/** Both lists hold absolute paths. An import is looked for in `includePaths`, then beside and above its importer. */
export function loadProto(files: readonly string[], includePaths: readonly string[] = []): ProtoSchema {
  const missing = includePaths.find((folder) => !existsSync(folder));
  if (missing) throw new ColdframeError(`The folder ${displayPath(missing)} in "proto_paths" does not exist.`);
  const loader = new Loader(includePaths);
  for (const file of files) loader.read(file);
  return loader.finish();
}

class Loader {
  readonly #root = addWellKnownTypes(new protobuf.Root());
  readonly #includePaths: readonly string[];
  readonly #texts = new Map<string, string>();
  readonly #imported = new Set(WELL_KNOWN_FILES);

  constructor(includePaths: readonly string[]) {
    this.#includePaths = includePaths;
  }

  read(path: string): void {
    const text = readText(path, 'the proto file');
    const file = realpathSync(path);
    const isWellKnown = WELL_KNOWN_FILES.some((name) => file.endsWith(join('/', name)));
    if (isWellKnown || this.#texts.has(file)) return;
    this.#texts.set(file, text);
    const { imports = [], weakImports = [] } = this.#parse(file, text);
    for (const name of [...imports, ...weakImports]) {
      if (!this.#import(name, dirname(path)) && !weakImports.includes(name)) {
        throw new ColdframeError(
          `${this.#place(file, name)}: cannot find the import "${name}". Add the folder that it is relative to, to "proto_paths".`,
        );
      }
    }
  }

  finish(): ProtoSchema {
    const declaresHealth = addStandardTypes(this.#root);
    for (const declaration of declarationsIn(this.#root)) {
      if (declaration instanceof protobuf.Type) for (const field of declaration.fieldsArray) this.#resolve(field);
      if (declaration instanceof protobuf.Service) for (const method of declaration.methodsArray) this.#resolve(method);
    }
    return new ProtoSchema(this.#root, declaresHealth);
  }

  #parse(file: string, text: string): protobuf.IParserResult {
    // This is how the parser learns which file to note on each declaration.
    Object.assign(protobuf.parse, { filename: file });
    try {
      return parseInto(this.#root, text);
    } catch (error) {
      const message = messageOf(error);
      const [, problem = message, line] = /^(.*) \((?:.*, )?line (\d+)\)$/s.exec(message) ?? [];
      const repeated = /^duplicate (?:name '(\w+)'|id (\d+))/.exec(message);
      const place = line ? `${displayPath(file)}:${line}` : this.#place(file, repeated?.[1] ?? repeated?.[2], 'last');
      throw new ColdframeError(`${place}: ${problem}.`);
    } finally {
      Object.assign(protobuf.parse, { filename: null });
    }
  }

  #import(name: string, beside: string): boolean {
    if (this.#imported.has(name)) return true;
    const folders = [...this.#includePaths, ...withAncestors(beside), BUNDLED];
    const path = folders.map((folder) => join(folder, name)).find((candidate) => existsSync(candidate));
    const builtIn = builtInFile(name);
    // A second copy of one of Google's files would declare everything twice.
    if (name.startsWith('google/') || (!path && builtIn)) this.#imported.add(name);
    if (path) this.read(path);
    else if (builtIn) parseInto(this.#root, builtIn);
    return Boolean(path ?? builtIn) || isOptionsFile(name);
  }

  #resolve(member: protobuf.Field | protobuf.Method): void {
    try {
      member.resolve();
    } catch (error) {
      const name = /^no such (?:Type or Enum '([\w.]+)'|type: ([\w.]+))/.exec(messageOf(error))?.slice(1).join('');
      const place = this.#place(member.filename ?? member.parent?.filename ?? '', name ?? member.name);
      if (!name) throw new ColdframeError(`${place}: ${messageOf(error)}.`);
      const declared = [...declarationsIn(this.#root)].filter(
        (it) => it instanceof protobuf.Type || it instanceof protobuf.Enum,
      );
      const known = declared.map((it) => (name.includes('.') ? it.fullName.slice(1) : it.name));
      throw new ColdframeError(`${place}: unknown type "${name}". ${suggest(name, [...known, ...SCALARS])}`);
    }
  }

  /** The parser keeps no lines, so the word is looked for. */
  #place(file: string, word: string | undefined, which: 'first' | 'last' = 'first'): string {
    const lines = (this.#texts.get(file) ?? '').split('\n');
    const hasWord = (line: string): boolean =>
      line
        .replace(/\/\/.*/, '')
        .split(/[^\w./-]+/)
        .includes(word ?? '\n');
    const index = which === 'first' ? lines.findIndex(hasWord) : lines.findLastIndex(hasWord);
    return displayPath(file) + (index < 0 ? '' : `:${index + 1}`);
  }
}

function withAncestors(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...withAncestors(dirname(folder))];
}
