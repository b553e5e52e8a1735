import type { StoredEvent } from './format.ts';

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[{}[\],:]|[^\s{}[\],:"]+/g;

/** Stored JSON is shown token by token. Parsing it would round long numbers. */
export function tokensOf(text: string): string[] {
  return text.match(TOKEN) ?? [];
}

/** An object's members, each value as its JSON text. */
export function membersOf(text: string): Map<string, string> {
  const members = new Map<string, string>();
  let depth = 0;
  let member: string[] = [];
  for (const token of tokensOf(text)) {
    if ('}]'.includes(token)) depth--;
    if (depth === 0 || (depth === 1 && token === ',')) {
      if (member[0]) members.set(member[0].slice(1, -1), member.slice(2).join(''));
      member = [];
    } else member.push(token);
    if ('{['.includes(token)) depth++;
  }
  return members;
}

/** What an update did, as "status: "new" → "paid"". Empty for any other change, or when a row was cut. */
export function describeUpdate({ before, after }: StoredEvent<'row'>): string {
  if (!before?.text || !after?.text || before.cutFrom || after.cutFrom) return '';
  const old = membersOf(before.text);
  const now = membersOf(after.text);
  return [...new Set([...old.keys(), ...now.keys()])]
    .filter((column) => old.get(column) !== now.get(column))
    .map((column) => `${column}: ${old.get(column) ?? 'nothing'} → ${now.get(column) ?? 'nothing'}`)
    .join(', ');
}
