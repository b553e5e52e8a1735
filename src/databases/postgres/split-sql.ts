export interface Statement {
  readonly text: string;
  readonly line: number;
  /** What follows a COPY … FROM stdin. */
  readonly data?: string;
}

const TOKEN = /\s+|--[^\n]*|\/\*|\\[^\n]*|[eE]?'|"|\$(?:[\p{L}_][\p{L}\d_]*)?\$|[\p{L}_][\p{L}\d_$]*|./suy;

/** Splits a script as psql does. One of psql's own backslash commands comes as a statement of its own. */
export function splitSql(sql: string): Statement[] {
  const statements: Statement[] = [];
  let start: number | undefined;
  let depth = 0;
  let atomicDepth = 0;
  let previous = '';
  let line = 1;
  let counted = 0;
  const add = (text: string, from: number, data?: string): void => {
    for (; counted < from; counted++) if (sql[counted] === '\n') line++;
    statements.push({ text, line, data });
    start = undefined;
  };

  for (let at = 0; at < sql.length; ) {
    TOKEN.lastIndex = at;
    const token = TOKEN.exec(sql)?.[0].toLowerCase() ?? '';
    let end = endOfToken(sql, at, TOKEN.lastIndex);
    if (token === ';' && depth <= 0 && atomicDepth === 0) {
      const text = sql.slice(start ?? at, at);
      const copy = /^copy\s.*\sfrom\s+stdin\b/is.test(text) ? copyData(sql, end) : undefined;
      if (start !== undefined) add(text, start, copy?.data);
      end = copy?.end ?? end;
    } else if (token.startsWith('\\') && start === undefined) add(sql.slice(at, end), at);
    else if (!/^(\s|--|\/\*)/.test(token)) {
      start ??= at;
      if (token === '(') depth++;
      if (token === ')') depth--;
      // The body of a BEGIN ATOMIC function has semicolons, and no quotes around it.
      if ((token === 'atomic' && previous === 'begin') || (token === 'case' && atomicDepth > 0)) atomicDepth++;
      if (token === 'end' && atomicDepth > 0) atomicDepth--;
      previous = token;
    }
    at = end;
  }
  if (start !== undefined) add(sql.slice(start), start);
  return statements;
}

/** For a token that opens a quote or a comment, the end of that. An open one runs to the end, for the server to refuse. */
function endOfToken(sql: string, from: number, to: number): number {
  const token = sql.slice(from, to);
  if (/^(['"]|\$.*\$)$/.test(token)) {
    const closing = sql.indexOf(token, to);
    return closing < 0 ? sql.length : closing + token.length;
  }
  if (!/^(e'|\/\*)$/i.test(token)) return to;
  const marks = token === '/*' ? /\/\*|\*\//g : /\\.|''|'/gs;
  marks.lastIndex = to;
  for (let open = 1; open > 0; ) {
    const mark = marks.exec(sql)?.[0];
    if (mark === undefined) return sql.length;
    if (mark === '/*') open++;
    if (mark === '*/' || mark === "'") open--;
  }
  return marks.lastIndex;
}

function copyData(sql: string, from: number): { data: string; end: number } {
  const first = sql.indexOf('\n', from) + 1 || sql.length;
  const terminator = /^\\\.$/gm;
  terminator.lastIndex = first;
  const last = terminator.exec(sql)?.index ?? sql.length;
  return { data: sql.slice(first, last), end: last + 2 };
}
