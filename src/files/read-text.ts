import { readFileSync } from 'node:fs';
import { ColdframeError, codeOf, messageOf } from '../errors/coldframe-error.ts';
import { displayPath } from './display-path.ts';

/** `purpose` completes "Cannot read …", as in "the env file named at coldframe.yml:3". */
export function readBytes(path: string, purpose = 'the file'): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    const reasons: Record<string, string> = { ENOENT: 'it does not exist', EISDIR: 'it is a folder' };
    const reason = reasons[codeOf(error) ?? ''] ?? messageOf(error);
    throw new ColdframeError(`Cannot read ${purpose} ${displayPath(path)}: ${reason}.`);
  }
}

/** The one way that users' text files are read: any byte-order mark is obeyed, and line ends become "\n". */
export function readText(path: string, purpose?: string): string {
  return decodeText(readBytes(path, purpose), displayPath(path)).replace(/\r\n?/g, '\n');
}

export function decodeText(bytes: Buffer, name: string): string {
  const encoding = markedEncoding(bytes);
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    // Legacy code pages cannot be told apart, and a wrong guess would change data silently.
    const lenient = new TextDecoder(encoding).decode(bytes);
    throw notText(name, lenient, '\uFFFD', `is not valid ${encoding.toUpperCase()}`);
  }
  if (text.includes('\0')) throw notText(name, text, '\0', 'holds a NUL, as UTF-16 without a byte-order mark does');
  return text;
}

export function markedEncoding(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  return 'utf-8';
}

function notText(name: string, text: string, offender: string, problem: string): ColdframeError {
  const line = text.slice(0, text.indexOf(offender)).split('\n').length;
  return new ColdframeError(`${name}:${line} ${problem}. Save the file as UTF-8.`);
}
