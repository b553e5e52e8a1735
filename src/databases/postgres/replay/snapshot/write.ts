import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { Document, isScalar, visit } from 'yaml';
import { ColdframeError, messageOf } from '../../../../errors/coldframe-error.ts';
import { displayPath } from '../../../../files/display-path.ts';
import { identityOf, isUuid, mayBeGenerated, VALUE } from './generated.ts';
import { TIME } from './times.ts';

/** An entry under "generated". */
const GENERATED_TIME = new RegExp(`^ +(${TIME.source}): -?\\d+$`, 'gm');

/** A row is one line. Another lane, or a run that is killed, never sees half a file. */
export function writeSnapshot(path: string, content: unknown, constants: ReadonlySet<string>): void {
  const document = new Document(content, { aliasDuplicateObjects: false });
  visit(document, {
    Seq(_key, node) {
      node.flow = node.items.every(isScalar);
    },
    Scalar(_key, node) {
      // Outside of quotes, these would not survive being read as a text file.
      if (typeof node.value === 'string' && /[\r\u0085\u2028\u2029\ufeff]|^\s*$/.test(node.value))
        node.type = 'QUOTE_DOUBLE';
    },
  });
  const text = document.toString({ lineWidth: 0, flowCollectionPadding: false });
  const draft = `${path}.${randomUUID()}.tmp`;
  try {
    if (existsSync(path) && essence(readFileSync(path, 'utf8'), constants) === essence(text, constants)) return;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(draft, text);
    renameSync(draft, path);
  } catch (error) {
    if (existsSync(draft)) rmSync(draft);
    throw new ColdframeError(`Cannot write the snapshot ${displayPath(path)}: ${messageOf(error)}`);
  }
}

/** The same for two recordings that differ only in generated values, so that the second need not replace the first. */
function essence(file: string, constants: ReadonlySet<string>): string {
  const text = file.replaceAll('\r\n', '\n');
  const times = new Set([...text.matchAll(GENERATED_TIME)].map(([, time = '']) => identityOf(time)));
  const numbers = new Map<string, number>();
  return text.replace(VALUE, (value) => {
    const identity = identityOf(value);
    if (!(isUuid(value) ? mayBeGenerated(value, Date.now(), constants) : times.has(identity))) return value;
    if (!numbers.has(identity)) numbers.set(identity, numbers.size);
    return `<${numbers.get(identity)}>`;
  });
}
