const SKIPPED = /\s+|--(?=\s|$)[^\n]*|#[^\n]*|\/\*(?!M?!).*?(?:\*\/|$)/sy;
const QUOTED = /'[^'\\]*(?:\\.[^'\\]*)*'|"[^"\\]*(?:\\.[^"\\]*)*"|`[^`]*`/sy;
const DELIMITER = /delimiter[ \t]+(\S+)[^\n]*/iy;
const HAS_BODY =
  /^(create\s+(or\s+replace\s+)?(definer\s*=\s*\S+\s+)?(aggregate\s+)?(trigger|procedure|function|event)|begin\s+not\s+atomic)\b/i;

/**
 * Splits a script as the `mysql` client does. Migration tools need no DELIMITER around a body that has semicolons, and
 * only the server knows where such a body ends, so from one of those on the script stays in one piece.
 */
export function splitSql(sql: string): { text: string; line: number }[] {
  const statements: { text: string; line: number }[] = [];
  let delimiter = ';';
  let start: number | undefined;
  let [line, counted] = [1, 0];
  const add = (from: number, to: number): void => {
    for (; counted < from; counted++) if (sql[counted] === '\n') line++;
    statements.push({ text: sql.slice(from, to), line });
  };
  for (let at = 0; at < sql.length; ) {
    const read = (pattern: RegExp): RegExpExecArray | null => Object.assign(pattern, { lastIndex: at }).exec(sql);
    const command = start === undefined ? read(DELIMITER) : null;
    const skipped = command ?? read(SKIPPED);
    delimiter = command?.[1] ?? delimiter;
    if (skipped) at += skipped[0].length;
    else if (!sql.startsWith(delimiter, at)) {
      start ??= at;
      at += read(QUOTED)?.[0].length ?? 1;
    } else if (
      start !== undefined &&
      delimiter === ';' &&
      HAS_BODY.test(sql.slice(start, at)) &&
      !/^\s*delimiter\s/im.test(sql)
    ) {
      break;
    } else {
      if (start !== undefined) add(start, at);
      start = undefined;
      at += delimiter.length;
    }
  }
  if (start !== undefined) add(start, sql.length);
  return statements;
}
