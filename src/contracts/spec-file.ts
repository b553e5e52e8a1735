import { isAlias, isMap, isScalar, isSeq, LineCounter, type Node, parseDocument } from 'yaml';
import { ColdframeError, messageOf } from '../errors/coldframe-error.ts';
import { displayPath } from '../files/display-path.ts';
import { readText } from '../files/read-text.ts';
import { parseJson } from '../values/json.ts';
import type { Value } from '../values/value.ts';
import { parseYaml } from '../values/yaml.ts';

/** One file of an OpenAPI document. */
export class SpecFile {
  readonly path: string;
  readonly value: Value;
  readonly #text: string;
  readonly #siblings: Map<string, SpecFile>;
  readonly #lines = new LineCounter();
  /** Parsed only when an error needs a line. */
  #tree: ReturnType<typeof parseDocument> | undefined;

  constructor(path: string, purpose?: string, siblings = new Map<string, SpecFile>()) {
    this.path = path;
    this.#text = readText(path, purpose);
    this.#siblings = siblings.set(path, this);
    try {
      this.value = /\.json$/i.test(path) ? parseJson(this.#text) : parseYaml(this.#text);
    } catch (error) {
      siblings.delete(path);
      throw new ColdframeError(`${displayPath(path)}: ${messageOf(error)}`);
    }
  }

  /** Another file of the same document, read once. */
  open(path: string, purpose: () => string): SpecFile {
    const known = this.#siblings.get(path);
    if (known) return known;
    try {
      return new SpecFile(path, 'the file', this.#siblings);
    } catch (error) {
      throw new ColdframeError(`${purpose()} ${messageOf(error)}`);
    }
  }

  /** "file:line" of a key, or of the nearest one above it that is written. */
  place(keys: readonly string[]): string {
    this.#tree ??= parseDocument(this.#text, { lineCounter: this.#lines, uniqueKeys: false });
    let node: unknown = this.#tree.contents;
    let offset = 0;
    for (const key of keys) {
      if (isAlias(node)) node = node.resolve(this.#tree);
      const pair = isMap(node) ? node.items.find((item) => isScalar(item.key) && item.key.source === key) : undefined;
      node = isSeq(node) ? node.items[Number(key)] : pair?.value;
      offset = ((pair?.key ?? node) as Node | undefined)?.range?.[0] ?? offset;
    }
    return `${displayPath(this.path)}:${this.#lines.linePos(offset).line}`;
  }
}
