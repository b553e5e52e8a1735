import { applyEdits, type FormattingOptions, type JSONPath, modify } from 'jsonc-parser';
import { readBytes, readText } from '../../files/read-text.ts';

/** A user's file as text with "\n" line ends, and the way back to its own line ends and byte-order mark. */
export function readForEditing(path: string): { text: string; restore(edited: string): string } {
  const text = readText(path);
  const raw = readBytes(path).toString();
  const mark = raw.startsWith('\uFEFF') ? '\uFEFF' : '';
  return { text, restore: (edited) => mark + (raw.includes('\r\n') ? edited.replaceAll('\n', '\r\n') : edited) };
}

interface Placement {
  /** Adds an item to a list, at the index that ends the path. */
  readonly isArrayInsertion?: boolean;
  /** Where a new key goes among the present ones. Default: last. */
  readonly getInsertionIndex?: (keys: string[]) => number;
}

/** Sets one value in JSON with comments, and leaves the other lines as they are. */
export function setInJson(text: string, path: JSONPath, value: unknown, placement: Placement = {}): string {
  const margin = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const formattingOptions: FormattingOptions = {
    insertSpaces: !margin.startsWith('\t'),
    tabSize: margin.startsWith('\t') ? 4 : margin.length,
    eol: '\n',
  };
  return applyEdits(text, modify(text, path, value, { formattingOptions, ...placement }));
}
