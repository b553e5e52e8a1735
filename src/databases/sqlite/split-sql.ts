const TOKEN = /--[^\n]*|\/\*.*?(?:\*\/|$)|'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]|\w+|\S/gs;

/** The statements of a script. Those in a trigger's body stay together, up to the END that follows a semicolon. */
export function splitSql(sql: string): { text: string; line: number }[] {
  const statements: { text: string; line: number }[] = [];
  let words: string[] = [];
  let start = 0;
  let line = 1;
  const finish = (end: number): void => {
    if (words.length > 0) statements.push({ text: sql.slice(start, end), line });
    words = [];
  };
  for (const { 0: token, index } of sql.matchAll(TOKEN)) {
    if (/^(--|\/\*)/.test(token)) continue;
    if (words.length === 0) {
      line += sql.slice(start, index).split('\n').length - 1;
      start = index;
    }
    const isInTrigger = (): boolean =>
      /^create (temp\w* )?trigger\b/.test(words.slice(0, 3).join(' ')) && words.slice(-2).join(' ') !== '; end';
    if (token === ';' && !isInTrigger()) finish(index);
    else words.push(token.toLowerCase());
  }
  finish(sql.length);
  return statements;
}
