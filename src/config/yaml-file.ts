import {
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  type YAMLError,
  type YAMLMap,
} from 'yaml';
import { ColdframeError } from '../errors/coldframe-error.ts';
import { suggest } from '../errors/nearest.ts';
import { displayPath } from '../files/display-path.ts';
import { readText } from '../files/read-text.ts';
import { explainPastedLine, MISPLACED_NO_BREAK_SPACE, RETYPE_SPACE } from '../values/pasted-yaml.ts';
import type { Variables } from './config.ts';
import { emptyMap, isNull, type MapTree, type ScalarTree, type Tree } from './tree.ts';

const ALIAS_LIMIT = 'COLDFRAME_YAML_ALIAS_LIMIT';
const DEFAULT_ALIAS_LIMIT = 100_000;

/** Reads one configuration file, with its aliases and `<<` keys resolved. */
export function readYamlFile(path: string, env: Variables): MapTree {
  const source = readText(path, 'the configuration');
  const lineCounter = new LineCounter();
  const document = parseDocument(source, { lineCounter, prettyErrors: false, uniqueKeys: false, schema: 'core' });
  const lineOf = (offset: number): number => lineCounter.linePos(offset).line;
  const placeOf = (offset: number): string => `${displayPath(path)}:${lineOf(offset)}`;

  // Only the first: the later ones mostly follow from it.
  const error = document.errors[0] ?? document.warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
  if (error) {
    const line = source.split('\n')[lineOf(error.pos[0]) - 1] ?? '';
    throw new ColdframeError(`${placeOf(error.pos[0])}: this is not valid YAML. ${explain(error, line)}`);
  }

  const root = new TreeBuilder(placeOf, aliasLimit(env)).build(document.contents, placeOf(0));
  if (root.kind === 'map') return root;
  if (isNull(root)) return emptyMap(root.place);
  throw new ColdframeError(`${root.place}: the configuration must be a map, with keys such as "services:".`);
}

function explain({ code, message }: YAMLError, line: string): string {
  const pasted = explainPastedLine(line);
  if (pasted) return pasted;
  if (code === 'MULTIPLE_DOCS') return 'A second document starts here. Remove the "---" line.';
  if (code === 'TAG_RESOLVE_FAILED') return `${message}. Put a value that starts with "!" in quotes.`;
  const isBareVariable = /(^\s*|[[{,:]\s*)[^\s"']*\$\{/.test(line) && /flow/i.test(message);
  return isBareVariable ? `Inside [ ] or { }, put a value that holds \${…} in quotes.` : `${message}.`;
}

function aliasLimit(env: Variables): number {
  const written = env[ALIAS_LIMIT];
  if (!written) return DEFAULT_ALIAS_LIMIT;
  if (/^\d+$/.test(written)) return Number(written);
  throw new ColdframeError(`${ALIAS_LIMIT} must be a whole number, not "${written}".`);
}

class TreeBuilder {
  /** An anchor has no tree while its own value is being read. */
  readonly #anchors = new Map<string, { tree?: Tree; size: number }>();
  readonly #placeOf: (offset: number) => string;
  readonly #limit: number;
  #written = 0;
  #aliased = 0;

  constructor(placeOf: (offset: number) => string, limit: number) {
    this.#placeOf = placeOf;
    this.#limit = limit;
  }

  build(node: unknown, place: string): Tree {
    if (isAlias(node)) return this.#follow(node.source, place);
    const anchor: { tree?: Tree; size: number } = { size: 0 };
    if (isNode(node) && node.anchor) this.#anchors.set(node.anchor, anchor);
    const before = this.#written++ + this.#aliased;
    if (isMap(node)) anchor.tree = this.#map(node, place);
    else if (isSeq(node)) {
      anchor.tree = { kind: 'list', place, items: node.items.map((item) => this.build(item, this.#at(item, place))) };
    } else anchor.tree = scalarOf(node, place);
    anchor.size = this.#written + this.#aliased - before;
    return anchor.tree;
  }

  #at(node: unknown, fallback: string): string {
    return isNode(node) && node.range ? this.#placeOf(node.range[0]) : fallback;
  }

  #follow(name: string, place: string): Tree {
    const anchor = this.#anchors.get(name);
    if (!anchor) {
      throw new ColdframeError(
        `${place}: no anchor "${name}" comes before *${name} in this file. ${suggest(name, this.#anchors.keys())}`,
      );
    }
    if (!anchor.tree) throw new ColdframeError(`${place}: *${name} is inside the value that it stands for.`);
    this.#aliased += anchor.size;
    if (this.#aliased > this.#limit) {
      throw new ColdframeError(
        `${place}: the aliases in this file expand to more than ${this.#limit} values. Use fewer, or raise ${ALIAS_LIMIT}.`,
      );
    }
    return { ...anchor.tree, place };
  }

  #map(node: YAMLMap, mapPlace: string): MapTree {
    const entries = new Map<string, Tree>();
    const ownPlaces = new Map<string, string>();
    for (const pair of node.items) {
      const place = this.#at(pair.key, mapPlace);
      const key = this.build(pair.key, place);
      if (key.kind !== 'scalar') throw new ColdframeError(`${place}: a key must be text, not a ${key.kind}.`);
      const value = this.build(pair.value, place);
      if (key.spelling === '<<' && isScalar(pair.key) && pair.key.type === 'PLAIN') {
        mergeInto(entries, value);
        continue;
      }
      const first = ownPlaces.get(key.spelling);
      if (first) throw new ColdframeError(`${place}: the key "${key.spelling}" is already at ${first}. Keep one.`);
      ownPlaces.set(key.spelling, place);
      entries.set(key.spelling, value);
    }
    return { kind: 'map', place: mapPlace, entries };
  }
}

/** A map's own keys win over merged ones, and an earlier merged map over a later one. */
function mergeInto(entries: Map<string, Tree>, value: Tree): void {
  for (const source of value.kind === 'list' ? value.items : [value]) {
    if (source.kind !== 'map') throw new ColdframeError(`${source.place}: "<<" takes a map or a list of maps.`);
    for (const [key, tree] of source.entries) if (!entries.has(key)) entries.set(key, tree);
  }
}

function scalarOf(node: unknown, place: string): ScalarTree {
  if (!isScalar(node)) return { kind: 'scalar', place, value: null, spelling: '' };
  const { value } = node;
  const spelling = node.source ?? String(value);
  if (spelling.includes('\0')) throw new ColdframeError(`${place}: a value cannot hold a NUL character. Remove it.`);
  if (node.type === 'PLAIN' && MISPLACED_NO_BREAK_SPACE.test(spelling))
    throw new ColdframeError(`${place}: ${RETYPE_SPACE}`);
  const isTyped = value === null || typeof value === 'number' || typeof value === 'boolean';
  return { kind: 'scalar', place, value: isTyped ? value : spelling, spelling };
}
