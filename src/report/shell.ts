import { printable } from '../secrets/printable.ts';

/** One word for a POSIX shell, on one line. */
export function shellWord(text: string): string {
  if (/^[\w@%+=:,./-]+$/.test(text)) return text;
  return `'${printable(text).replaceAll('\n', '\\n').replaceAll("'", "'\\''")}'`;
}

/** Whether `shellWord` keeps every byte of it, also through a terminal's tab stops. */
export function fitsInWord(text: string): boolean {
  return printable(text) === text && !/[\n\t]/.test(text);
}

/** A command that writes exactly these bytes. */
export function printfCommand(bytes: Uint8Array): string {
  const pieces = Array.from(bytes, (byte, index) => {
    const character = String.fromCharCode(byte);
    if (character === '\n') return '\\n';
    const isPlain = /[ -~]/.test(character) && !"'\\%".includes(character) && !(index === 0 && character === '-');
    return isPlain ? character : `\\${byte.toString(8).padStart(3, '0')}`;
  });
  return `printf '${pieces.join('')}'`;
}
